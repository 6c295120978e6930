import io
import json
import shutil
import socket
import tarfile
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pandas as pd
import pytest

import ffp
from ffp.published.layouts import read_result_csv
from ffp.published.values import best_burned
from tests.support import ROOT, stored

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")

HEADER = "set,n,result,instance,D,runtime\n"


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as own:
        threading.Thread(target=own.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{own.server_port}"
        own.shutdown()


def test_a_download_takes_only_the_data_and_keeps_the_users_files(shared, server):
    with tarfile.open("a.tar.gz", "w:gz", compresslevel=1) as archive:
        archive.add(shared / "benchmark", "FFP-commit")
        for name in ("FFP-commit/src/main.py", "../escape.txt"):
            archive.addfile(tarfile.TarInfo(name), io.BytesIO())
    Path("to/GEN").mkdir(parents=True)
    Path("to/GEN/mine.in").write_text("mine")
    assert ffp.fetch(f"{server}/a.tar.gz", "to") == 660
    assert {path.name for path in Path("to").iterdir()} == {"BBGRL", "GBRL", "GEN", "published"}
    assert len([path for path in Path("to").rglob("*") if path.is_file()]) == 660 + 8 + 3 + 1
    assert Path("to/published/LICENSE").read_text().startswith("MIT")


def test_a_failed_download_or_a_broken_archive_writes_nothing(cli, server):
    Path("cut.tar.gz").write_bytes(b"\x1f\x8b\x08\0")
    assert "cannot download" in cli("fetch", "--from", f"{server}/absent.tar.gz").err
    assert "not a whole tar or zip" in cli("fetch", "--from", f"{server}/cut.tar.gz").err
    assert not Path("instances").exists()


def test_changed_data_is_refused(shared):
    shutil.make_archive("a", "zip", shared / "benchmark")
    shutil.unpack_archive("a.zip", "copy")
    Path("copy/instances/GEN/50_ep4_degree_social_9.sin").write_text("changed")
    with pytest.raises(ffp.InputError, match="not those of commit"):
        ffp.fetch("copy")
    assert not Path("instances").exists()


def test_published_values_belong_to_the_graph_that_they_were_computed_on(fetched):
    published = ffp.load_published(fetched)
    assert len(published) == 6600 + 1800 + 3 * 88
    assert published.query("edges == 'declared'")["fingerprint"].nunique() == 459
    file, best = fetched / "GEN/50_ep0.2_degree_erdos_7.in", best_burned(published)
    assert best[ffp.read_instance(file, edges="declared").fingerprint, 10] == 12
    assert (ffp.read_instance(file).fingerprint, 10) not in best


def test_a_published_file_is_known_however_it_is_saved(shared):
    text = (shared / "benchmark/results/project/GRASP-results.csv").read_text()
    header, *rows = text.replace(",", ";").splitlines()
    rows = [",".join(row.rsplit(".", 1)) if "." in row.split(";")[-1] else row for row in rows]
    Path("x.csv").write_text("\r\n".join(["Results", header.upper(), *rows[::-1]]), "utf-16")
    frame = read_result_csv(Path("x.csv"))
    assert (set(frame["variant"]), frame["saved"].sum()) == ({"matheuristic"}, 10_700)
    assert frame["seconds"].iloc[-1] == 6.455


def test_what_a_result_counts_is_told_or_asked_for_and_never_guessed():
    def saved(rows, header=HEADER, **options):
        Path("x.csv").write_text(header + rows)
        return read_result_csv(Path("x.csv"), **options)["saved"].fillna(-1).tolist()

    with pytest.raises(ffp.InputError, match="--counts saved or --counts burned"):
        saved("S,10,3,a,1,1\n")
    assert saved("S,10,3,a,1,1\n", counts="burned") == [7]
    assert saved("S,10,3,a,1,1\nS,10,0,b,1,1\n") == [3, -1]
    assert saved("S,10,3,a,1,1\nS,10,10,b,1,1\n") == [7, 0]
    assert saved("S,10,3,a,1,1\n", HEADER.replace("result", "burned")) == [7]
    with pytest.raises(ffp.InputError, match=r"x.csv, line 3: result is 11"):
        saved("S,10,3,a,1,1\nS,10,11,b,1,1\n", counts="saved")


def test_records_are_written_and_replayed_and_a_false_one_is_caught(cli, fetched):
    instance = ffp.read_instance(fetched / "GBRL/1000_r0.058_0_geom_4.gin", 2)
    result = ffp.solve(instance, method="anneal", params={"evaluations": 300_000}, time_limit=600)
    Path("instances").symlink_to(fetched)
    cli("export", stored("out", [result], [instance]), "--layout", "records", "--out", "r.csv")
    text = Path("r.csv").read_text()
    assert f"GBRL,1000_r0.058_0_geom_4.gin,declared,2,{result.burned},606,False," in text
    assert cli("verify", "r.csv").out == "OK: 1 verified, 0 wrong\n"
    for true, false in ((f",{result.burned},", ",5,"), (",606,", ",999,")):
        Path("r.csv").write_text(text.replace(true, false))
        assert cli("verify", "r.csv").status == 1


def test_the_committed_records_replay(cli, fetched):
    ran = cli("verify", ROOT / "experiments/records.csv", "--instances", fetched)
    assert ran.status == 0
    assert int(ran.out.split()[1]) >= 668


def test_the_networks_come_from_their_repositories_and_only_unchanged(cli, shared, server):
    for row in pd.read_csv(ROOT / "ffp/published/networks.csv").itertuples():
        copy = Path(row.repository, row.commit, row.path)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(next(shared.glob(f"*/{row.name}")), copy)
    assert cli("fetch", "networks", "--from", server).out == "14 files are in instances/networks\n"
    assert ffp.read_instance("instances/networks/4elt.graph", fires=1).m == 45_878
    assert ffp.fetch("instances", "again", what="networks") == 14
    copy.write_text("changed")
    ran = cli("fetch", "networks", "--from", server, "--to", "other")
    assert (ran.status, "is not the file of" in ran.err, Path("other").exists()) == (2, True, False)


def test_the_networks_are_found_in_clones_of_their_repositories(shared):
    for row in pd.read_csv(ROOT / "ffp/published/networks.csv").itertuples():
        copy = Path("clones", row.repository.split("/")[1], row.path)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(next(shared.glob(f"*/{row.name}")), copy)
    assert ffp.fetch("clones", what="networks") == 14
    shutil.rmtree("clones/KaHIP")
    with pytest.raises(ffp.InputError, match=r"examples/delaunay_n15\.graph of KaHIP/KaHIP"):
        ffp.fetch("clones", what="networks")


@pytest.mark.parametrize("what", ["benchmark", "networks"])
def test_a_download_that_is_cut_short_is_called_so(what):
    with socket.create_server(("127.0.0.1", 0)) as listening:

        def answer():
            with listening.accept()[0] as connection:
                connection.recv(2**16)
                connection.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 1000\r\n\r\nncols")

        threading.Thread(target=answer, daemon=True).start()
        with pytest.raises(ffp.FFPError, match="cut short, at 5 of 1,000 bytes"):
            ffp.fetch(f"http://127.0.0.1:{listening.getsockname()[1]}", what=what)


def test_our_runs_of_the_paper_s_experiment_replay(fetched):
    runs = pd.read_csv(ROOT / "experiments/paper-runs.csv").dropna(subset="strategy")
    for (set_name, name), own in runs.groupby(["set", "instance"]):
        instance = ffp.read_instance(fetched / set_name / name, edges="all")
        for run in own.itertuples():
            verdict = ffp.verify(
                instance.with_firefighters(run.firefighters), json.loads(run.strategy)
            )
            assert (instance.fingerprint, verdict.saved) == (run.fingerprint, run.saved)
    assert len(runs) > 50
