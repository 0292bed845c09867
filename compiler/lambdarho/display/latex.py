"""LaTeX for text in the language's syntax. It needs pdflatex and standard packages only."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

_SIGNS = {
    "⊗": r"\otimes ",
    "⊕": r"\oplus ",
    "⊤": r"\top ",
    "→": r"\to ",
    "⊸": r"\multimap ",
    "⊢": r"\vdash ",
    "⊩": r"\Vdash ",
    "∀": r"\forall ",
    "⟩": r"\rangle ",
    "⟨": r"\langle ",
    "†": r"{}^\dagger ",
    "°": r"{}^\circ ",
    "…": r"\ldots ",
    "=>": r"\Rightarrow ",
    "{": r"\{",
    "}": r"\}",
    "*": r"\cdot ",
    " ": r"\;\allowbreak ",
    "_": r"\_",
    "'": "{}'",
}
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        """alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
        tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi
        Omega""".split(),
        strict=True,
    )
)
_TOKEN = re.compile(r"sqrt\((\d+)\)|\^(\d+)|_(\d+)\b|\|([-+01]+)⟩|⟨([-+01]+)\||([A-Za-z]{2,})|=>|.")
_SPACED = re.compile(r" ?(⊗|⊕|→|⊸|⊢|⊩|=>|=|:|(?<= )[-+](?= )) ?")

_PREAMBLE = r"""\documentclass{article}
\usepackage[landscape,margin=1.5cm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
% Shrinks a formula to the width of the page, if it is wider.
\newcommand{\fitted}[1]{\sbox0{$\displaystyle #1$}%
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
\begin{document}
\raggedright"""


def math(text: str) -> str:
    """The text in math mode, with nothing in it that TeX would obey."""
    return _TOKEN.sub(_token, _SPACED.sub(r"\1", text))


def document(paragraphs: Iterable[str], legend: Mapping[str, str]) -> str:
    names = [f"${math(f'{name} = {value}')}$" for name, value in legend.items()]
    body = [*paragraphs, *(["where", *names] if names else [])]
    return "\n\n".join([_PREAMBLE, *body, "\\end{document}\n"])


def _token(match: re.Match[str]) -> str:
    root, power, index, ket, bra, word = match.groups()
    text = match.group()
    if root:
        return rf"\sqrt{{{root}}}"
    if power or index:
        return f"{{}}{text[0]}{{{power or index}}}"
    if ket or bra:
        letters = "".join(f"{{{letter}}}" for letter in ket or bra)
        return rf"|{letters}\rangle " if ket else rf"\langle {letters}|"
    if word:
        return r"\pi " if word == "pi" else rf"\mathsf{{{word}}}"
    if text in _SIGNS or text in _GREEK:
        return _SIGNS.get(text) or f"\\{_GREEK[text]} "
    if text.isascii() and (text.isalnum() or text in "()[],.:;!=+-/|<>"):
        return text
    plain = unicodedata.normalize("NFD", text)[0]
    # pdflatex has no font for other scripts, so a letter of theirs is given by its code point.
    code = rf"\mathtt{{{ord(text):04X}}}"
    return f"{plain}{{}}^{{{code}}}" if plain.isascii() and plain.isalpha() else f"[{code}]"
