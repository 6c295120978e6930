import csv
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import ffp
from ffp.report.sources import with_assistance_marked
from tests.support import path_result, stored

NAMES = ["<b>", "=1+1", "a_b&c%", "$x$", "[red]", "_under", "$\\bad{", "é名\x1b[2J"]
FAILED = {"status": "error", "saved": None, "burned": None, "strategy": None, "trace": []}


def test_the_papers_files_give_the_known_wins(cli, shared):
    ran = cli("report", *(shared / "benchmark/results/project").iterdir(), "--out", "r")
    assert ran.status == 0
    wins = pd.read_csv("r/tables/paper_wins.csv", index_col="method")["total"]
    assert wins.to_dict() == {"FFM": 11, "M-FFM": 53, "matheuristic": 24}
    assert pd.read_csv("r/tables/overview.csv")["no solution"].tolist() == [13, 9, 0]
    assert Path("r/figures/profile_burned_by_set.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([{}], "The report is in"),
        ([], "No run has finished yet"),
        ([FAILED | {"error": "boom"}, FAILED | {"variant": "other"}], "Failed runs: 2"),
    ],
)
def test_a_report_on_very_little(cli, rows, said):
    ran = cli("report", stored("out", [path_result(str(i), **row) for i, row in enumerate(rows)]))
    assert (ran.status, ran.err) == (0, "")
    assert said in ran.out
    assert "Firefighter results" in Path("out/report/report.html").read_text()


def test_runs_that_a_batch_has_yet_to_do_are_listed():
    stored("out", [path_result(method="m", params="{}")])
    manifest = Path("out/manifest.json")
    text = manifest.read_text().replace('"seeds": []', '"seeds": [0, 1]')
    text = text.replace('"firefighters": []', '"firefighters": [1]')
    text = text.replace(
        '"methods": []', '"methods": [{"name": "m", "method": "m", "params": "{}"}]'
    )
    graph = '{"set": "", "instance": "graph", "path": null, "fingerprint": "F"}'
    graph = graph.replace("F", path_result().fingerprint)
    manifest.write_text(text.replace('"instances": []', f'"instances": [{graph}]'))
    assert "still running: 1." in ffp.write_report("out").notes[0]
    assert pd.read_csv("out/report/tables/unfinished.csv")["seed"].tolist() == [1]


@pytest.fixture
def awkward(cli):
    rows = [
        path_result(f"{name}{set_}", variant=name, set=set_, instance=set_, seconds=1.0 + i)
        for i, name in enumerate(NAMES)
        for set_ in NAMES[-2:]
    ]
    failures = [
        path_result(str(i), **FAILED, variant="<b>", seed=i, error=NAMES[i % 8]) for i in range(50)
    ]
    return cli("report", stored("out", rows + failures), "--out", "r")


def test_names_stay_text_in_the_terminal_in_csv_and_in_the_page(awkward, request):
    assert awkward.status == 0
    assert all(name in awkward.out for name in NAMES[:-1])
    assert "\x1b" not in awkward.out
    with Path("r/tables/wins.csv").open() as file:
        assert {row[0] for row in csv.reader(file)} == {"method", "'=1+1", *NAMES} - {"=1+1"}
    page = request.getfixturevalue("page")  # only now, as it skips without a browser
    page.goto(Path("r/report.html").resolve().as_uri())
    assert set(NAMES[:-1]) <= set(page.locator("#setup td.text").all_inner_texts())
    assert set(page.locator("b").all_inner_texts()) == {"3"}  # the best value
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 7


@pytest.mark.skipif(not all(map(shutil.which, ["pdflatex", "pdftotext"])), reason="needs LaTeX")
def test_the_latex_tables_compile_and_names_stay_text_in_them_and_in_figures(awkward):
    inputs = "".join(f"\\input{{{path}}}\n\n" for path in Path("r/tables").glob("*.tex"))
    Path("all.tex").write_text(
        "\\documentclass{article}\\usepackage{booktabs,longtable}\\begin{document}\n"
        f"{inputs}\\end{{document}}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", "all.tex"], check=True)
    for document in ("all.pdf", "r/figures/profile_time.pdf"):
        text = subprocess.check_output(["pdftotext", document, "-"], text=True)
        assert all(name in text for name in ["<b>", "=1+1", "b&c%", "$x$", "[red]", "under"])


def test_the_papers_layout_is_exported_and_read_back(cli):
    rows = [
        path_result("a", variant="A", instance="=x", set="S"),
        path_result("b", variant="B", **FAILED),
    ]
    stored("out", rows)
    assert "Pick it with --method: A, B" in cli("export", "out", "--layout", "paper").err
    cli("export", "out", "--layout", "paper", "--method", "A", "--out", "A.csv")
    assert Path("A.csv").read_text().startswith("set,n,result,instance,D,runtime\nS,4,3,'=x,1,")
    assert cli("report", "A.csv").status == 2
    assert cli("report", "A.csv", "--counts", "A.csv=saved", "--out", "r").status == 0
    assert pd.read_csv("r/tables/overview.csv")["total saved"].tolist() == [3]


def test_the_tidy_export_has_nested_columns_as_json(cli):
    cli("export", stored("out", [path_result("a"), path_result("b", **FAILED)]), "--out", "t.csv")
    assert pd.read_csv("t.csv")["strategy"].fillna("").tolist() == ['[["1"]]', ""]


def test_a_report_marks_assisted_rows_and_warns_of_mixed_versions_and_false_bounds():
    def row(id_, version, params="{}", solver="cpsat", variant="grasp"):
        keys = {"version": version, "params": params, "solver": solver, "variant": variant}
        return path_result(id_, method="grasp", seed=ord(id_), **keys)

    rows = [
        row("a", "0.2.0"),
        row("b", "0.3.0"),
        row("c", "0.3.0", solver="gurobi"),
        row("d", "0.3.0", variant="grasp(k=3)"),
        row("e", "0.4.0", '{"assisted": false}'),
        row("f", "0.4.0", '{"assisted": true}', "gurobi", "mine"),
        path_result("g", strategy=[[2]], saved=2, burned=2, bound=2, status="optimal"),
    ]
    names = with_assistance_marked(ffp.load_results(stored("old", rows))).sort_values("run_id")
    assert names["variant"].tolist() == [
        *("grasp", "grasp(assisted=True)", "grasp", "grasp(k=3, assisted=True)"),
        *("grasp", "mine(assisted=True)", "<lambda>"),
    ]
    page = ffp.write_report("old").page.read_text()
    assert "mine(assisted=True)" in page and "Cases with a false bound" in page
    assert "come from different versions of ffp: 0.2.0, 0.3.0, 0.4.0" in page
