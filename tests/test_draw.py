from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from helpers import ROOT
from matplotlib.path import Path

from mcb_tw2 import EdgeList, draw, read_graph, solve

GRID = nx.grid_2d_graph(4, 4)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_cycles_lie_at_the_given_positions_and_neighbours_differ_in_colour():
    basis, ax = solve(GRID), plt.subplots()[1]
    assert draw(basis, {v: v for v in GRID}, ax=ax) is ax
    colours = {frozenset(map(tuple, patch.get_xy())): patch.get_edgecolor() for patch in ax.patches}
    assert set(colours) == set(map(frozenset, basis))
    assert all(colours[a] != colours[b] for a, b in combinations(colours, 2) if len(a & b) == 2)


def test_a_highlight_is_on_top_and_alone_in_its_colour():
    *others, top = draw(basis := solve(GRID), {v: v for v in GRID}, highlight=3).patches
    assert set(map(tuple, top.get_xy())) == set(basis[3])
    assert top.get_edgecolor() not in {patch.get_edgecolor() for patch in others}


@pytest.mark.parametrize(
    "graph",
    [
        EdgeList([], []),
        nx.empty_graph(3),
        EdgeList([0, 0, 0, 4], [0, 2, 2, 4]),
        nx.disjoint_union(GRID, nx.path_graph(3)),
    ],
    ids=str,
)
def test_odd_graphs(graph):
    ax = draw(basis := solve(graph))
    ax.figure.canvas.draw()
    assert len(ax.patches) == len(basis) and len({text.get_position() for text in ax.texts}) == len(basis.graph.nodes)


@pytest.mark.parametrize("name", ["grid_14_ieee", "water_net2", "brucine"])
def test_the_small_examples_are_drawn_without_crossings(name):
    graph = read_graph(ROOT / "examples" / f"{name}.csv")
    at = {text.get_text(): text.get_position() for text in draw(solve(graph)).texts}
    for e, f in combinations(graph, 2):
        if set(e).isdisjoint(f):
            assert not Path([at[v] for v in e]).intersects_path(Path([at[v] for v in f]), filled=False), (e, f)


def test_mistakes():
    with pytest.raises(ValueError, match=r"does not for \(0, 1\)"):
        draw(solve(GRID), {(0, 0): (0, 0)})
    with pytest.raises(IndexError, match="no cycle 9"):
        draw(solve(GRID), highlight=9)
    with pytest.raises(TypeError, match="CycleBasis"):
        draw(GRID)
    with pytest.raises(ValueError, match="too large to draw.*positions"):
        draw(solve(nx.path_graph(2000)))
