from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from PIL import Image

import ffp
from ffp.report.scene import MOST_SHOWN, make_scene
from tests.support import instance_of

# Defending <b> shelters $x$. Then c burns, and d is defended.
INSTANCE = instance_of([("a", "<b>"), ("<b>", "$x$"), ("a", "c"), ("c", "d")], "a")
STRATEGY = [["<b>"], ["d"]]


def test_the_vis_file_follows_the_visualisers_format():
    ffp.draw(instance_of([(0, 1), (0, 2), (2, 3)]), [[1], [3]], "s.vis")
    assert Path("s.vis").read_text() == "4\n3\n1\n0\n0 1\n0 2\n2 3\n2\n1 1\n3 2\n2\n0 0\n2 1\n"


def test_pictures_show_labels_as_text_and_the_gif_has_a_frame_for_each_round():
    for name in ("s.png", "s.svg", "s.gif"):
        ffp.draw(INSTANCE, STRATEGY, name)
    assert {"<b>", "$x$", "saved indirectly"} <= set(
        ElementTree.parse("s.svg").getroot().itertext()
    )
    with Image.open("s.png") as picture, Image.open("s.gif") as animation:
        assert (0, 114, 178, 255) in {colour for _, colour in picture.getcolors(10**6)}
        assert animation.n_frames == 3


def test_the_slider_walks_through_the_rounds(page):
    ffp.draw(INSTANCE, STRATEGY, "s.html")
    page.goto(Path("s.html").resolve().as_uri())

    def counts():
        states = ("burned", "defended", "saved", "untouched")
        return [page.locator(f"#graph use.{state}").count() for state in states]

    assert counts() == [1, 2, 1, 0]
    page.locator("#round").press("Home")
    assert counts() == [0, 0, 0, 4]
    page.locator("#round").press("ArrowRight")
    assert counts() == [1, 1, 0, 2]
    assert page.inner_text("#counts") == "Round 1 of 2: 2 burned, 1 defended"
    page.click("#play")
    page.wait_for_selector("#graph use.saved")
    assert "<b>" in page.locator("#graph text").all_text_contents()


def test_a_large_graph_is_cut_down_to_the_fire_and_the_defences():
    instance = ffp.generate("grid", 2, side=100)
    scene = make_scene(instance, ffp.verify(instance, ffp.solve(instance, time_limit=600).strategy))
    assert len(scene.names) <= MOST_SHOWN
    assert [(scene.fates == fate).sum() for fate in ("fire", "burned", "defended")] == [1, 17, 16]
    assert "of 10,000 vertices are shown" in scene.remark


@pytest.mark.parametrize("n", [1, 2, 5, 400])
def test_graphs_without_edges_can_be_drawn(n):
    ffp.draw(instance_of(nx.empty_graph(n)), [], "s.svg")
    assert f"{n - 1} of {n} saved" in Path("s.svg").read_text()
