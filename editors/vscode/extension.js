// Starts `lrho lsp`. Highlighting comes from the grammar, and works without it.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function activate(context) {
  const command = vscode.workspace.getConfiguration("lambdarho").get("path");
  const watcher = vscode.workspace.createFileSystemWatcher("**/*.lrho");
  context.subscriptions.push(watcher);
  client = new LanguageClient(
    "lambdarho",
    "lambdarho",
    { command, args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "lrho" })),
      synchronize: { fileEvents: watcher },
    },
  );
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      "Cannot start `lrho lsp`. Install lambdarho with the lsp extra, and set lambdarho.path.",
    );
  }
}

function deactivate() {
  return client?.isRunning() ? client.stop() : undefined;
}

module.exports = { activate, deactivate };
