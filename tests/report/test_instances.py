from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import ffp
from tests.support import path_result, stored

PROVED = {"status": "optimal", "bound": 3}


@pytest.fixture
def report():
    """On 250 graphs A proves 3. B ties with it, but on every tenth saves 2 with one seed of two."""
    model = path_result()
    rows = [
        replace(model, run_id=f"{graph} {name} {seed}", instance=f"g{graph}", seed=seed, **changes)
        for graph in range(250)
        for name, seed, changes in (
            ("A", 0, {"variant": "A", **PROVED}),
            ("B", 0, {"variant": "B"}),
            ("B", 1, {"variant": "B", "saved": 3 - (graph % 10 == 0)}),
        )
    ]
    return ffp.write_report(stored("out", rows)).page


def test_the_files_mark_the_best_and_the_proved(report):
    table = pd.read_csv("out/report/tables/instances.csv", index_col="instance")
    columns = ["D", "A", "B", "bound", "best by", "proved by"]
    assert table.loc["g0", columns].tolist() == [1, 3, 2.5, 3, "A", "A"]
    assert table.loc["g1", columns].tolist() == [1, 3, 3, 3, "A; B", "A"]
    latex = Path("out/report/tables/instances.tex").read_text()
    assert r"\begin{longtable}" in latex
    assert r"g0 & 4 & 1 & \textbf{3}\rlap{$^*$} & 2.50 & 3 \\" in latex


def test_the_page_sorts_and_filters_all_the_rows(report, page):
    page.goto(report.resolve().as_uri())
    table = page.locator("#instances")
    assert table.locator("output").inner_text() == "Rows 1 to 200 of 250"
    table.get_by_role("button", name="instance").click(click_count=2)
    assert table.locator("tbody tr").first.inner_text().split()[0] == "g249"
    table.get_by_label("Filter").fill("g24 b<3")
    assert table.locator("tbody tr").all_inner_texts() == ["\tg240\t4\t1\t3\t2.50\t3"]
    assert table.locator("td.proved b").count() == table.locator("b").count() == 1
    table.get_by_label("Filter").fill("")
    table.get_by_label("only where methods differ").check()
    assert table.locator("output").inner_text() == "Rows 1 to 25 of 25"
