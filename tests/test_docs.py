"""Every example in the README and the docs runs as written, unless it says what it needs."""

import json
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ffp
from ffp.framework.registry import BUILT_IN, load_method, refer_to
from tests.support import ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOT_RUN_HERE = re.compile(r"^(# Needs|make )", re.MULTILINE)


def examples(page):
    blocks = re.findall(r"^```(sh|python|toml)\n(.*?)^```", page.read_text(), re.M | re.S)
    return [(language, code) for language, code in blocks if not NOT_RUN_HERE.search(code)]


def in_new_process(language, code):
    program = ["bash", "-ec"] if language == "sh" else [sys.executable, "-c"]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    ran = subprocess.run(
        [*program, code], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert ran.returncode == 0, (code, ran.stderr)
    return ran.stdout


@pytest.fixture
def in_this_process(cli, capsys, ray_of_the_caller):
    """So that the examples share their imports and one Ray."""

    def command(line):
        if not line.startswith("ffp "):
            return in_new_process("sh", line)
        ran = cli(*shlex.split(line)[1:])
        assert ran.status == 0, (line, ran.err)
        return ran.out

    def run(language, code):
        if language == "sh":
            return "".join(map(command, code.replace("\\\n", "").splitlines()))
        exec(code, {})
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda p: p.name)
def test_the_examples_run(page, in_this_process):
    if "c++" in page.read_text() and not shutil.which("c++"):
        pytest.skip("needs a C++ compiler")
    shutil.copytree(SAMPLES, "instances/samples")
    for folder in ("experiments", "examples"):
        shutil.copytree(ROOT / folder, folder)
    run, printed = in_new_process if page.name == "README.md" else in_this_process, []
    if any("outputs/quick" in code for _, code in examples(page)):
        flags = "-D 2 --time-limit 0.05 --method greedy --method auto"
        run("sh", f"ffp run experiments/quick.toml {flags}")
    for language, code in examples(page):
        if language == "toml":
            Path("experiments/example.toml").write_text(code)
            assert ffp.run_experiment("experiments/example.toml", dry_run=True).runs
            continue
        printed += (lines := run(language, code).splitlines())
        if page.name in ("questions.md", "tutorial.md") and language == "python":
            assert lines == re.findall(r"print.*  # (.*)", code)
    if page.name == "study.md":
        assert "18 runs: 18 done, 0 failed, 0 running, 0 left." in printed
        assert printed.count(r"\bottomrule") == 3
        ranked = [line.split(" & ")[0] for line in printed if re.match(r"[a-z()]+ & \d\.", line)]
        assert sorted(name.removesuffix("(tuned)") for name in ranked) == [
            "genetic",
            "grasp",
            "rival",
        ]
        assert set(ffp.load_results("outputs/race")["status"]) == {"feasible"}
        assert (ROOT / "examples/rival.cpp").read_text() in page.read_text()
        assert ffp.run_experiment("examples/study.toml", dry_run=True).todo == []
    if page.name in ("tutorial.md", "outbreak.md"):
        (shown,) = re.findall(r"^```text\n(.*?)^```", page.read_text(), re.M | re.S)
        assert set(shown.splitlines()) <= set(printed)


def anchors(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)
    titles = re.findall(r"^#+ (.*)", prose, re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_their_anchors_lead_somewhere(page):
    for link in re.findall(r'(?:\]\(|src=")(?!https:)([^)"]+)', page.read_text()):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_references_are_complete():
    assert (
        runpy.run_path(ROOT / "docs/commands.py")["page"]()
        == (ROOT / "docs/commands.md").read_text()
    )
    listed = re.findall(r"^::: ffp\.(\w+)", (ROOT / "docs/api.md").read_text(), re.M)
    assert {*listed, "__version__"} == set(ffp.__all__)
    methods = (ROOT / "docs/methods.md").read_text()
    for name in BUILT_IN:
        parameters = load_method(refer_to(name)).parameters.model_fields
        assert [each for each in parameters if f"`{each}`" not in methods] == []


def test_the_notebook_ends_in_a_table(in_this_process):
    cells = json.loads((ROOT / "docs/paper-table.ipynb").read_text())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    printed = in_this_process("python", code)
    assert "36 runs, 0 failed" in printed
    assert len(re.findall(r"& .*\\textbf\{\d+\.\d\}", printed)) == 4


@pytest.fixture
def guide_followed():
    """A copy of ffp in the working folder, with all that the guide for contributors adds."""
    shutil.copytree(ROOT / "ffp", "ffp")
    blocks = r'^```\w+ title="(.*?)"(?: after="(.*?)")?\n(.*?)^```'
    for name, after, code in re.findall(
        blocks, (ROOT / "CONTRIBUTING.md").read_text(), re.M | re.S
    ):
        if after:
            lines = Path(name).read_text().splitlines(keepends=True)
            (place,) = (place for place, line in enumerate(lines, 1) if line.startswith(after))
            code = "".join([*lines[:place], code, *lines[place:]])
        Path(name).write_text(code)


def test_following_the_guide_adds_an_objective_and_a_reading_option(guide_followed):
    Path("g.csv").write_text("source,target\nA,b\nB,c\na,d\n")
    Path("mine.py").write_text(
        "import ffp\nMINE = ffp.Method(lambda *_: [[1], []], honours={'defences', 'protect'})"
    )
    Path("e.toml").write_text('instances = ["g.csv"]\nlower_case = true\nfires = ["a"]')
    flags = "--fire a --protect c --objective defences --lower-case"
    printed = in_new_process(
        "sh",
        f"""python -m ffp solve g.csv {flags} --method mine.py:MINE --out s.json
        python -m ffp verify g.csv s.json
        python -m ffp solve g.csv {flags} 2>&1 || true
        python -c 'import ffp; print(ffp.read_instance("g.csv", fires="a", lower_case=True).n,
            ffp.run_experiment("e.toml", dry_run=True).runs[0].instance.n)'""",
    )
    assert "OK: saved 2, burned 2, rounds 1, defences 1" in printed
    assert "auto does not honour --objective defences" in printed
    assert printed.endswith("4 4\n")


def test_following_the_guide_adds_a_kind_of_scenario(guide_followed):
    """The plan defends a, and then d. A fire twice as quick is at a first, and then at d too."""
    Path("g.csv").write_text("source,target\nf,a\na,b\nb,e\nf,c\nc,d\n")
    flags = "--fire f --factors 0.5,2 --trials 20"
    printed = in_new_process(
        "sh",
        f"""python -m ffp solve g.csv {flags} --out s.json
        python -m ffp verify g.csv s.json
        python -m ffp simulate g.csv s.json --trials 20 --json > simulated.json
        python -m ffp run g.csv {flags} --out folder > /dev/null
        python -m ffp verify folder""",
    )
    assert "OK: saved 4, burned 2" in printed and "OK: 20 verified, 0 wrong" in printed
    burned = ffp.load_results("folder")["burned"]
    assert set(burned) == {2, 6}
    estimate = json.loads(Path("s.json").read_text())["estimate"]
    simulated = json.loads(Path("simulated.json").read_text())[0]
    for each in (estimate, simulated):
        assert (each["burned"], each["held"]) == (burned.mean(), (burned == 2).mean())


def test_following_the_guide_adds_a_method_and_a_bound(guide_followed):
    program = """
import ffp, networkx as nx
from ffp.bounds.registry import root_bounds_for
clique = ffp.Instance.from_networkx(nx.complete_graph(5), 0, 2)
bounds = [each.most_saved(clique) for each in root_bounds_for(clique)]
print(ffp.solve(clique, method="lowest").saved, bounds)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "2 [2, 2]\n"
