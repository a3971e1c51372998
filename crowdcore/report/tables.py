"""Tables as CSV, Markdown and LaTeX. Whatever a user's label holds, it stays text."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from crowdcore.report.wording import show

PAGE_ROWS = 200

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_LATEX = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        **{sign: f"{{{sign}}}" for sign in "[]*"},  # after a row's end they would be its options
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "–": "--",
        "²": r"\textsuperscript{2}",
        "³": r"\textsuperscript{3}",
        "−": "$-$",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
        "≈": r"$\approx$",
        "∞": r"$\infty$",
    }
)


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """CSV with every digit, in which a spreadsheet finds no formula.

    Excel reads UTF-8 only after a byte-order mark, so a file gets one unless it is plain ASCII.
    """
    safe = frame.rename(columns=_no_formula)
    for place, kind in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe.isetitem(place, frame.iloc[:, place].map(_no_formula))
    text = safe.to_csv(index=False, lineterminator="\n")
    path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def write_table(frame: pd.DataFrame, caption: str, folder: Path, name: str) -> None:
    """Write `name`.csv, .md and .tex."""
    folder.mkdir(parents=True, exist_ok=True)
    write_csv(frame, folder / f"{name}.csv")
    (folder / f"{name}.md").write_bytes(markdown(frame, caption).encode())
    (folder / f"{name}.tex").write_bytes(latex(frame, caption).encode())


def markdown(frame: pd.DataFrame, caption: str) -> str:
    """A pipe table under its caption."""
    head, *rows = _cells(frame, _markdown_text)
    rule = ["--:" if numeric else ":--" for numeric in _numeric(frame)]
    lines = [f"| {' | '.join(row)} |" for row in (head, rule, *rows)]
    return "\n".join([_markdown_text(_one_line(caption)), "", *lines, ""])


def latex(frame: pd.DataFrame, caption: str) -> str:
    """A `table` that needs no package."""
    head, *rows = (" & ".join(row) + r" \\" for row in _cells(frame, _latex_text))
    columns = "".join("r" if numeric else "l" for numeric in _numeric(frame))
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{_latex_text(_one_line(caption))}}}",
        rf"\begin{{tabular}}{{{columns}}}",
        *(r"\hline", head, r"\hline", *rows, r"\hline"),
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join([*lines, ""])


def page_table(frame: pd.DataFrame, caption: str, name: str, most: int = PAGE_ROWS) -> dict:
    """The first rows of a table, as the page takes them."""
    rows = frame.head(most).itertuples(index=False, name=None)
    return {
        "name": name,
        "caption": caption,
        "columns": [str(column) for column in frame.columns],
        "numeric": _numeric(frame),
        "rows": [[json_value(value) for value in row] for row in rows],
        "length": len(frame),
    }


def json_value(value: Any) -> Any:
    """A cell as strict JSON has it: None for a missing value, and text for an infinite one."""
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else show(value)
    return value if isinstance(value, str | int | float | None) else str(value)


def _numeric(frame: pd.DataFrame) -> list[bool]:
    return [kind.kind in "iuf" for kind in frame.dtypes]


def _cells(frame: pd.DataFrame, escape: Callable[[str], str]) -> list[list[str]]:
    rows = [frame.columns, *frame.itertuples(index=False, name=None)]
    return [[escape(_one_line(show(value))) for value in row] for row in rows]


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _no_formula(value: Any) -> Any:
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky and not _NUMBER.fullmatch(value) else value


def _markdown_text(text: str) -> str:
    """An underscore inside a word is no markup, and is left as it is."""
    return re.sub(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _latex_text(text: str) -> str:
    return text.translate(_LATEX)
