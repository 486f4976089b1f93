import pandas as pd
import pytest
from matplotlib.figure import Figure

from repro import InputError, papers
from repro._support.datafiles import data_path
from repro.papers.evidence import Evidence
from repro.papers.exhibits import regenerate
from repro.papers.named import explaining_gaps


def test_it_lists_every_paper(cli):
    listed = {tuple(line.split()[:2]) for line in cli("show").out.splitlines()}
    assert {("speed", "table-3"), ("flows", "figure-2"), ("containers", "table-8")} <= listed


def test_a_table_comes_with_its_caption_and_tags(cli):
    ran = cli("show", "speed", "table-4")
    assert ran.code == 0
    assert ran.out.startswith("Table 4.")
    assert "Recorded: " in ran.out
    assert "Recorded: " not in cli("show", "speed", "Table 2").out


def test_the_file_holds_the_values_of_the_frame(cli, tmp_path):
    frame = papers.table("speed", "table-2")
    assert frame["Suez"][0] == pytest.approx(567.37, abs=0.05)
    for suffix, read in ((".csv", pd.read_csv), (".xlsx", pd.read_excel)):
        assert cli("show", "speed", "table-2", "--out", tmp_path / f"t{suffix}").code == 0
        assert read(tmp_path / f"t{suffix}")["Suez"].tolist() == pytest.approx(list(frame["Suez"]))


def test_an_estimate_is_named_where_it_is_a_plain_number(cli, tmp_path):
    frames = [papers.table("containers", "table-4")]
    for suffix, read in ((".csv", pd.read_csv), (".xlsx", pd.read_excel)):
        cli("show", "containers", "table-4", "--out", tmp_path / f"t{suffix}")
        frames.append(read(tmp_path / f"t{suffix}"))
    for frame in frames:
        assert frame["estimated"].fillna("").tolist() == ["", "L-shaped", "L-shaped"]
    assert "estimated" not in papers.table("containers", "table-4", printed=True)


def test_printed_is_the_papers_table_to_the_letter(cli, tmp_path):
    cli("show", "maintenance", "table-3", "--printed", "--out", tmp_path / "t.csv")
    written = pd.read_csv(tmp_path / "t.csv", dtype=str)
    assert set(written.pop("tags")) == {"as printed"}
    file = data_path("maintenance", "published", "table-3.csv")
    pd.testing.assert_frame_equal(written, pd.read_csv(file, dtype=str))


def test_a_figure_is_written_in_each_format(cli, tmp_path):
    for suffix, start in ((".pdf", b"%PDF"), (".png", b"\x89PNG"), (".svg", b"<?xml")):
        assert cli("show", "speed", "figure-2", "--out", tmp_path / f"f{suffix}").code == 0
        assert (tmp_path / f"f{suffix}").read_bytes().startswith(start)
    assert b"/Subtype /Image" not in (tmp_path / "f.pdf").read_bytes()
    assert isinstance(papers.figure("speed", "figure-2"), Figure)


@pytest.mark.slow
def test_a_folder_gets_all_of_a_paper(cli, tmp_path):
    assert cli("show", "speed", "--out", tmp_path / "all").code == 0
    names = {file.name for file in (tmp_path / "all").iterdir()}
    assert {f"table-{n}.{end}" for n in range(1, 9) for end in ("csv", "tex")} <= names
    assert {f"figure-{n}.pdf" for n in (1, 2, 3)} <= names


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["speed", "table-9"], "choose from table-1, table-2,"),
        (["sped"], "did you mean 'speed'?"),
        (["speed", "table-2", "--out", "t.pdf"], "must end in .csv, .tex, .md or .xlsx"),
        (["speed", "figure-2", "--out", "f"], "must end in .pdf, .svg, .png or .csv"),
        (["speed", "--out", "all.tex"], "name a table or a figure"),
        (["speed", "figure-2", "--printed"], "no printed version of speed figure-2"),
        (["speed", "table-3", "--printed", "--run", "x"], "takes no --run"),
        (["speed", "table-3", "--run", "nowhere"], "nowhere"),
    ],
)
def test_a_slip_is_refused_and_writes_nothing(cli, tmp_path, monkeypatch, arguments, said):
    monkeypatch.chdir(tmp_path)
    ran = cli("show", *arguments)
    assert (ran.code, list(tmp_path.iterdir())) == (2, [])
    assert said in ran.err


def test_a_run_that_has_none_of_a_tables_rows_is_refused():
    def no_rows(evidence):
        evidence.sources_read.add("own")
        return pd.DataFrame(columns=["m"])

    with pytest.raises(InputError, match="leave out a size"), explaining_gaps("table-4", "mine"):
        regenerate(no_rows, Evidence())


def test_python_refuses_the_wrong_kind():
    with pytest.raises(InputError, match="is a figure"):
        papers.table("speed", "figure-2")
    with pytest.raises(InputError, match="is a table"):
        papers.figure("speed", "table-2")
