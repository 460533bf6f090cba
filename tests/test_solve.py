"""Right answers, from both solvers."""

import json
import pickle
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from helpers import EXAMPLES, ROOT, assert_minimum, edge_lists, graph_of
from hypothesis import given

from mcb_tw2 import EdgeList, NotPartial2Tree, read_graph, solve, verify
from mcb_tw2.paper.generators import FAMILIES, family_edges

AWKWARD = [json.loads(line) for line in (ROOT / "tests/data/awkward_graphs.jsonl").read_text().splitlines()]


@given(edges=edge_lists(partial_2_tree=True))
def test_partial_2_trees(either_way, edges):
    assert_minimum(edges, solve(graph_of(edges)))


@given(edges=edge_lists())
def test_any_graph(either_way, edges):
    assert_minimum(edges, solve(graph_of(edges)))


@given(edge_lists(partial_2_tree=True))
def test_algorithm_1(edges):
    assert_minimum(edges, solve(graph_of(edges), method="paper"))


@given(edges=edge_lists())
def test_compiling_changes_nothing(monkeypatch, edges):
    answers = []
    for mode in ["never", "always"]:
        monkeypatch.setenv("MCB_TW2_COMPILE", mode)
        answers.append(list(solve(graph_of(edges))))
    assert answers[0] == answers[1]


@pytest.mark.parametrize("case", AWKWARD, ids=lambda case: case["name"])
def test_awkward_shapes(either_way, case):
    graph = graph_of(case["edges"])
    for method in ["auto", "paper"] if case["partial_2_tree"] else ["auto"]:
        basis = solve(graph, method=method)
        assert sorted(basis.weights) == case["weights"]
        verify(graph, basis)


@pytest.mark.parametrize(
    ("name", "cycles", "total", "unweighted"),
    [("water_net2", 5, 5471.16, 20), ("grid_14_ieee", 7, 5.16786, 27), ("grid_300_ieee", 112, 50.5682, 544)],
)
def test_real_networks(name, cycles, total, unweighted):
    """The totals were computed with parmcb and igraph."""
    graph = read_graph(EXAMPLES / f"{name}.csv")
    assert (len(solve(graph)), solve(graph).total_weight) == (cycles, pytest.approx(total, rel=1e-12))
    assert solve(graph, weight=None).total_weight == unweighted


@pytest.mark.parametrize(
    ("graph", "lengths"),
    [
        (nx.hypercube_graph(6), {4: 129}),
        (nx.grid_2d_graph(9, 14, periodic=True), {4: 125, 9: 1, 14: 1}),
        (nx.complete_graph(30), {3: 406}),
        (nx.wheel_graph(500), {3: 499}),
        (nx.dodecahedral_graph(), {5: 11}),
        (nx.empty_graph(3), {}),
        (nx.Graph(), {}),
    ],
    ids=str,
)
def test_known_bases(graph, lengths):
    assert Counter(solve(graph).lengths.tolist()) == lengths


@pytest.mark.parametrize("seed", range(24))
def test_cores_whose_pieces_hold_cycles(seed):
    """Several cores that share cut vertices, with series-parallel graphs in place of their edges."""
    rng, pairs = random.Random(seed), []
    for block in range(3):
        pairs += [(u + 11 * block, v + 11 * block) for u, v in nx.random_regular_graph(3 + seed % 3, 12, seed).edges]
    for w in range(34, 120):
        u, v = pairs.pop(rng.randrange(len(pairs))) if rng.random() < 0.4 else rng.choice(pairs)
        pairs += [(u, w), (w, v)]
    draw = [lambda: rng.randint(0, 2), lambda: 10 ** rng.uniform(-9, 9), lambda: rng.randint(1, 99), rng.random][
        seed % 4
    ]
    graph = graph_of([(u, v, draw()) for u, v in pairs])
    verify(graph, solve(graph))


@pytest.mark.parametrize("name", FAMILIES)
def test_the_solvers_agree_on_graphs_deeper_than_the_stack(name):
    graph = EdgeList(*family_edges(name, 4000))
    engine, paper = solve(graph), solve(graph, method="paper")
    assert sorted(engine.weights) == sorted(paper.weights)
    for basis in (engine, paper):
        longest = basis[int(basis.lengths.argmax())]
        assert len(set(longest)) == len(longest) == basis.lengths.max()


@pytest.mark.parametrize(
    "graph",
    [nx.complete_graph("abcd"), nx.wheel_graph(3000), nx.circular_ladder_graph(2000), nx.grid_2d_graph(40, 40)],
    ids=str,
)
def test_algorithm_1_refuses_with_a_k4(graph):
    with pytest.raises(NotPartial2Tree) as caught:
        solve(graph, method="paper")
    paths = pickle.loads(pickle.dumps(caught.value)).k4_paths
    corners, inner = nx.Graph([(path[0], path[-1]) for path in paths]), [v for path in paths for v in path[1:-1]]
    assert len(paths) == 6 and nx.is_isomorphic(corners, nx.complete_graph(4))
    assert all(nx.is_path(graph, path) for path in paths) and len({*corners, *inner}) == 4 + len(inner)


def test_integer_sums_never_wrap():
    for dtype in [np.int8, np.uint8, np.int32, np.int64, np.uint64]:
        most = int(np.iinfo(dtype).max)
        assert solve(EdgeList([0, 1, 2], [1, 2, 0], np.full(3, most, dtype))).total_weight == 3 * most
    assert solve(EdgeList([0] * 101, [1] * 101, [0] + [2**52] * 100)).total_weight == 100 * 2**52
    spokes = EdgeList([0] * 200 + [1, 0], [2] * 200 + [2, 1], [2**51] * 200 + [0, 0])
    assert solve(spokes).total_weight == 200 * 2**51
