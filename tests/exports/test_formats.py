import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from repro.exports.plotted import plotted_data
from repro.exports.typeset import TextTable, as_latex, as_markdown
from repro.papers.exhibits import RECORDED, Table, with_tags

AWKWARD = TextTable(
    "awkward",
    "Table 9. 50% of $3 & more, ≈ λ³.",
    ["# BP", "Power cost (yuan a day)", "ΔT (°C)"],
    [[r"\input{x}", "-1.5", "a_b|c"], ["[1]", "2,000", "~^<b>"], ["*", "", "$x$"]],
)


def test_latex_keeps_text_as_text():
    latex = as_latex(AWKWARD)
    assert latex.isascii()
    assert r"\textbackslash{}input\{x\} & $-$1.5 & a\_b$|$c \\" in latex
    assert r"50\% of \$3 \& more, $\approx$ $\lambda$${}^{3}$." in latex
    assert r"\begin{tabular}{@{}lrl@{}}" in latex
    assert all(rule in latex for rule in (r"\toprule", r"\midrule", r"\bottomrule"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
def test_latex_compiles_with_booktabs_alone_and_fits_the_page(tmp_path):
    costs = [["P3", "cost (US$)", *["16,463,048"] * 6, "2,000"]]
    wide = TextTable("wide", "Costs.", ["P", "Row", *["Plan"] * 6, "L-shaped sample"], costs)
    symbols = [[r"$\underline{H}_{in}^{S_j}, \overline{H}_{out}^{S_j}$", "A few words " * 4]] * 30
    tall = TextTable("tall", "Notation.", ["Symbol", "Meaning"], symbols, has_mathematics=True)
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    text = f"{preamble}\n{''.join(map(as_latex, (AWKWARD, wide, tall)))}\\end{{document}}"
    (tmp_path / "paper.tex").write_text(text, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stdout
    assert "Overfull" not in ran.stdout
    assert "too large" not in ran.stdout


def test_markdown_keeps_text_as_text():
    assert as_markdown(AWKWARD).splitlines()[3:6] == [
        "| --- | --: | --- |",
        r"| \\input{x} | -1.5 | a\_b\|c |",
        r"| \[1\] | 2,000 | \~^\<b\> |",
    ]


def test_only_a_table_of_notation_holds_mathematics():
    notation = TextTable("n", "Notation.", ["Symbol"], [["$|x_i|$ in m_2"]], has_mathematics=True)
    assert r"$|x_i|$ in m\_2" in as_latex(notation)
    assert r"$\vert x_i\vert $ in m\_2" in as_markdown(notation)


def test_formats_follow_the_column_or_the_row():
    frame = pd.DataFrame({"Row": ["cost", "gap"], "n": [5000, 3], "x": [1234.5, -0.001]})
    by_column = Table("t", lambda _: frame, "", {"x": ",.2f"})
    assert by_column.as_text(frame).to_numpy().tolist() == [
        ["cost", "5000", "1,234.50"],
        ["gap", "3", "0.00"],
    ]
    by_row = Table("t", lambda _: frame, "", lambda row, _: f"{row['Row']} {{:.0f}}")
    assert by_row.as_text(frame.head(1).assign(n=np.nan)).to_numpy().tolist() == [
        ["cost", "", "cost 1234"]
    ]
    with pytest.raises(ValueError, match="give the column 'x' of t a format"):
        Table("t", lambda _: frame, "").as_text(frame)


def test_the_plotted_data_are_the_values_that_were_plotted():
    figure = Figure()
    curves, bars = figure.subplots(1, 2)
    curves.loglog([10, 100], [0.5, 7], label="ours")
    curves.scatter([20], [3], label="printed")
    curves.axhline(2, label="limit")
    curves.set(title="Time", xlabel="nodes", ylabel="in\nseconds")
    curves.set_xticks([10, 100], [10, 100])
    bars.bar(["P1", "P2"], [4, 6], bottom=1, label="gap")
    data = plotted_data(figure).set_index("series")
    assert data.loc["ours", ["x", "y"]].to_numpy().tolist() == [[10, 0.5], [100, 7]]
    assert data.loc["printed", ["panel", "x", "y"]].tolist() == ["Time", 20, 3]
    assert data.loc["printed", "y axis"] == "in seconds"
    assert data.loc["limit", "x"].isna().all()
    assert set(data.loc["limit", "y"]) == {2}
    assert data.loc["gap", ["x", "y", "value"]].to_numpy().tolist() == [["P1", 5, 4], ["P2", 7, 6]]


@pytest.mark.parametrize("place", ["outside lower left", "outside upper left"])
def test_the_tags_keep_clear_of_the_legend(place):
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], label="ours")
    legend = figure.legend(loc=place)
    with_tags(figure, [RECORDED]).draw_without_rendering()
    tags = figure.texts[0].get_window_extent()
    assert not tags.overlaps(legend.get_window_extent())
    assert not tags.overlaps(axes.get_tightbbox())


def test_a_heat_map_gives_each_cell_at_its_middle():
    figure = Figure()
    image, mesh = figure.subplots(1, 2)
    image.imshow([[1, 2], [3, 4]])
    mesh.pcolormesh([0, 2, 4], [0, 10], [[5, 6]])
    assert plotted_data(figure)[["x", "y", "value"]].to_numpy().tolist() == [
        [0, 0, 1],
        [1, 0, 2],
        [0, 1, 3],
        [1, 1, 4],
        [1, 5, 5],
        [3, 5, 6],
    ]
