"""Tables as LaTeX that needs no package."""

import unicodedata

import pandas as pd

SPELT = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    '"': "''",
    "\xa0": "~",
    "–": "--",
    "−": "$-$",
    "∞": r"$\infty$",
    "≈": r"$\approx$",
    "✓": r"$\surd$",
    "✗": r"$\times$",
    "…": r"\dots{}",
    **{letter: letter for letter in "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßÀÁÂÄÅÆÇÈÉÑÓÖØÚÜ"},
}
FILE = r"""%% Compile this file alone, or \input it. With graphicx, a wide table shrinks to fit.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\endtables{}
\else
  \documentclass{article}
  \usepackage{graphicx}
  \def\endtables{\end{document}}
  \begin{document}
\fi

%s
\endtables
"""
TABLE = r"""\begin{table}[htp]
\centering\small
\providecommand{\resizebox}[3]{#3}
\caption[{%s}]{%s}
\label{tab:%s}
\medskip
\sbox0{\begin{tabular}{%s}
\hline
%s \\
\hline
%s \\
\hline
\end{tabular}}
\ifdim\wd0>\linewidth \resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi
\end{table}
"""


def file(tables: str) -> str:
    return FILE % tables


def table(name: str, cells: pd.DataFrame, caption: str) -> str:
    """`cells` are text. A list of tables gets the caption's first sentence."""
    captions = escaped(caption.partition(". ")[0]), escaped(caption)
    body = " \\\\\n".join(_line(row) for row in cells.to_numpy().tolist())
    return TABLE % (*captions, name, "l" * cells.shape[1], _line(list(cells)), body)


def _line(cells: list[str]) -> str:
    line = " & ".join(map(escaped, cells))
    return f"{{}}{line}" if line.startswith(("[", "*")) else line  # or the \\ above would take it


def escaped(text: str) -> str:
    return "".join(map(_letter, text))


def _letter(letter: str) -> str:
    """One that LaTeX's usual fonts lack is given by its name."""
    if letter in SPELT:
        return SPELT[letter]
    if letter.isascii():
        return letter if letter.isprintable() else " "
    return f"({unicodedata.name(letter, '?').lower()})"
