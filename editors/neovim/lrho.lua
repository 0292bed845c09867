-- Starts `lrho lsp` for .lrho files, in Neovim 0.7 or later. Copy this to ~/.config/nvim/plugin/.
local server = { name = "lrho", cmd = { "lrho", "lsp" }, root_dir = vim.fn.getcwd() }
local client

local function attach(buffer)
  if vim.lsp.start then
    return vim.lsp.start(server)
  end
  client = client or vim.lsp.start_client(server) -- Neovim 0.7 has no `vim.lsp.start`.
  vim.lsp.buf_attach_client(buffer, client)
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.lrho",
  command = "setlocal filetype=lrho",
})

vim.api.nvim_create_autocmd("FileType", {
  pattern = "lrho",
  callback = function(event)
    vim.bo.commentstring = "# %s"
    vim.bo.shiftwidth = 2
    vim.bo.expandtab = true
    vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
    vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = event.buf })
    vim.keymap.set("n", "gd", vim.lsp.buf.definition, { buffer = event.buf })
    attach(event.buf)
  end,
})
