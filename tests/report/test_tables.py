import codecs
import json
import re

import numpy as np
import pandas as pd
import pytest

from crowdcore.report.tables import latex, markdown, page_table, write_csv


def saved(frame, folder):
    write_csv(frame, folder / "table.csv")
    return folder / "table.csv"


@pytest.mark.parametrize("label", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "-"])
def test_a_spreadsheet_finds_no_formula_in_cells_or_headings(tmp_path, label):
    frame = pd.read_csv(saved(pd.DataFrame({label: [label]}), tmp_path))
    assert frame.to_dict("list") == {f"'{label}": [f"'{label}"]}


def test_numbers_keep_their_sign_and_every_digit(tmp_path):
    frame = pd.DataFrame({"mixed": [-4, "-1.5e3"], "value": [-1 / 3, np.nan]})
    again = pd.read_csv(saved(frame, tmp_path))
    np.testing.assert_allclose(again, [[-4, -1 / 3], [-1500, np.nan]], rtol=1e-15)


@pytest.mark.parametrize(("label", "marked"), [("door", False), ("出口", True)])
def test_only_a_file_beyond_ascii_has_a_byte_order_mark(tmp_path, label, marked):
    path = saved(pd.DataFrame({label: [f'{label}, "a"\nb']}), tmp_path)
    assert path.read_bytes().startswith(codecs.BOM_UTF8) == marked
    assert pd.read_csv(path).to_dict("list") == {label: [f'{label}, "a"\nb']}


def test_markdown_keeps_a_label_in_its_cell_and_free_of_markup():
    frame = pd.DataFrame({"free_speed": ["a|b\n<i>*[x](y)* _c_ 出口"], "n": [1.23456]})
    assert markdown(frame, "# Title").splitlines() == [
        r"\# Title",
        "",
        "| free_speed | n |",
        "| :-- | --: |",
        r"| a\|b \<i\>\*\[x\](y)\* \_c\_ 出口 | 1.235 |",
    ]


def test_latex_runs_no_command_of_a_label():
    label = r"[1] \input{x} 5% & $a_b^c$ #~"
    text = latex(pd.DataFrame({"a": [label], "b": [2]}), label)
    escaped = (
        r"{[}1{]} \textbackslash{}input\{x\} 5\% \& "
        r"\$a\_b\textasciicircum{}c\$ \#\textasciitilde{}"
    )
    assert rf"{escaped} & 2 \\" in text.splitlines()
    assert rf"\caption{{{escaped}}}" in text
    assert re.search(r"\\begin\{tabular\}\{lr\}", text)


def test_the_page_gets_strict_json_and_the_full_length():
    frame = pd.DataFrame({"value": [np.nan, np.inf, 1.5, 2.0], "count": np.arange(4)})
    table = json.loads(json.dumps(page_table(frame, "", "t", most=3), allow_nan=False))
    assert table["rows"] == [[None, 0], ["∞", 1], [1.5, 2]]
    assert table["length"] == 4
