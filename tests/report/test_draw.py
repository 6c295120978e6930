from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import ffp
from ffp.problem.fates import BURNED, DEFENDED, FIRE
from ffp.report.drawing.labels import placed_labels
from ffp.report.drawing.layout import MOST_SHOWN
from ffp.report.drawing.scene import make_scene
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
    with Image.open("s.gif") as animation:
        assert animation.n_frames == 3


def test_the_slider_walks_through_the_rounds(page):
    ffp.draw(INSTANCE, STRATEGY, "s.html")
    page.goto(Path("s.html").resolve().as_uri())

    def counts():
        states = ("burned", "defended", "saved", "untouched")
        return [page.locator(f"#graph use.{state}").count() for state in states]

    page.wait_for_selector("body[data-ready]")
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
    assert len(scene.vertices) <= MOST_SHOWN
    assert [(scene.fates == fate).sum() for fate in (FIRE, BURNED, DEFENDED)] == [1, 17, 16]
    assert "of 10,000 vertices are shown" in scene.remark


@pytest.mark.parametrize("n", [1, 2, 5, 400])
def test_graphs_without_edges_can_be_drawn(n):
    ffp.draw(instance_of(nx.empty_graph(n)), [], "s.svg")
    assert f"{n - 1} of {n} saved" in Path("s.svg").read_text()


def test_a_still_picture_says_in_which_round_each_vertex_is_defended_or_burns():
    ffp.draw(INSTANCE, STRATEGY, "s.svg")
    texts = ElementTree.parse("s.svg").getroot().findall(".//{*}g[@id='axes_1']//{*}text")
    assert sorted(text.text for text in texts if text.text.isdigit()) == ["1", "1", "2"]


def test_labels_cover_neither_each_other_nor_the_frame():
    points = np.random.default_rng(0).random((60, 2)) * 200
    wanted = [(index, "a long name") for index in range(60)]
    placed = placed_labels(wanted, points, np.full(60, 3), np.ones(60, bool), np.full(2, 200), 6)
    middles = np.array([middle for _, middle in placed])
    assert len(middles) > 20
    apart = np.abs(middles[:, None] - middles)[np.triu_indices(len(middles), 1)]
    assert (apart >= [0.6 * 6 * 11, 6]).any(axis=1).all()
    assert ((middles >= [19.8, 3]) & (middles <= [180.2, 197])).all()


def test_a_graph_with_coordinates_is_drawn_whole_and_where_it_lies():
    graph = nx.path_graph(1000)
    nx.set_node_attributes(graph, {v: (v % 40, v // 40) for v in graph}, "pos")
    instance = instance_of(graph)
    scene = make_scene(instance, ffp.verify(instance, [[], [2]]))
    assert scene.places.tolist() == [[v % 40, v // 40] for v in graph]
    assert (scene.axes, scene.remark, len(scene.edges)) == (("x", "y"), "", 999)


def landscape():
    """Ten columns burn from the west, but for a lake in the north, until column 8 is walled."""
    rows = ["1 1 1 0 0 0 1 1 1 1"] * 2 + ["1 " * 10] * 4
    Path("f.asc").write_text("ncols 10\nnrows 6\ncellsize 1\n" + "\n".join(rows))
    instance = ffp.read_instance("f.asc", 1, fires=range(1, 60, 10), unburnable=0)
    return instance, [[cell] for cell in range(8, 60, 10)]


def test_a_raster_is_an_image_whose_colours_show_the_rounds():
    ffp.draw(*landscape(), "s.png")
    with Image.open("s.png") as picture:
        pixels = np.asarray(picture.convert("RGB")).astype(int)
    is_saved = np.abs(pixels - [0xBF, 0xDC, 0xB8]).max(axis=2) <= 1
    rows, columns = np.flatnonzero(is_saved.sum(1) > 99), np.flatnonzero(is_saved.sum(0) > 99)
    side = len(rows) / 6
    assert len(columns) == pytest.approx(2 * side, rel=0.03)

    def cell(row, column):
        return pixels[int(rows[0] + (row + 0.2) * side), int(columns[-1] - (9.8 - column) * side)]

    assert cell(0, 4).tolist() == [0xA9, 0xB4, 0xC2]  # it cannot burn
    burned, walls = [cell(4, c) for c in range(1, 7)], [cell(r, 7) for r in range(6)]
    assert all(red > blue for red, _, blue in burned) and all(b > r for r, _, b in walls)
    for colours in (burned, walls):
        assert (np.diff(np.sum(colours, axis=1)) > 0).all()


def test_the_page_of_a_raster_paints_each_round_and_names_the_cell_pointed_at(page):
    ffp.draw(*landscape(), "s.html")
    page.goto(Path("s.html").resolve().as_uri())
    page.wait_for_selector("body[data-ready]")
    box = page.locator("#graph").bounding_box()
    x, y = box["width"] / 2 + 5, box["height"] / 2 + 5  # in row 4 and column 6
    probe = f"[...graph.getContext('2d').getImageData({int(x)}, {int(y)}, 1, 1).data]"
    page.mouse.move(box["x"] + x, box["y"] + y)
    assert page.inner_text("#pointed") == "Cell 36: burned in round 5"
    red, _, blue, _ = page.evaluate(probe)
    assert red > blue + 100
    page.locator("#round").press("Home")
    assert page.evaluate(probe)[:3] == pytest.approx([0xE0] * 3, abs=1)
