"""What `solve` takes, and what it refuses."""

import copy
import math
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from mcb_tw2 import EdgeList, solve


@pytest.mark.parametrize(
    "labels",
    [
        [-5, 0, 7],
        [-(2**63), 2**63 - 1, 0],
        [2**63 - 1, 2**63 - 2, 2**63 - 3],
        [2**64, -(2**70), 1],
        [1, "1", (1,)],
        [(0, 0), (0, 1), (1, 0)],
        [None, 0.5, frozenset()],
        np.array([2**64 - 1, 2**63, 5], np.uint64),
        np.array([-128, 127, 0], np.int8),
        np.array(["a", "bb", "007"]),
    ],
    ids=repr,
)
@pytest.mark.parametrize("method", ["auto", "paper"])
def test_labels_come_back_as_given(labels, method):
    rotated = np.roll(labels, 1) if isinstance(labels, np.ndarray) else labels[1:] + labels[:1]
    graph, expected = EdgeList(labels, rotated), labels.tolist() if isinstance(labels, np.ndarray) else labels
    (cycle,) = solve(graph, method=method)
    assert sorted(map(repr, cycle)) == sorted(map(repr, graph.nodes)) == sorted(map(repr, expected))


def test_an_edge_list_keeps_its_own_copy():
    source, weight = np.array([0, 1, 2]), np.array([1.0, 2.0, 3.0])
    graph = EdgeList(source, [1, 2, 0], weight)
    source[:], weight[:] = 0, 0
    assert solve(graph).total_weight == 6 and graph[-1] == (2, 0)
    with pytest.raises(ValueError, match="read-only"):
        graph.weight[0] = -1


def test_a_multigraph_is_read_in_the_order_of_its_edges_and_left_alone():
    G = nx.MultiGraph([("c", "a", {"km": 5}), ("a", "b"), ("b", "c", {"km": 0.5}), ("a", "c", {"km": 9}), ("b", "b")])
    before = copy.deepcopy(G)
    basis = solve(G, "km")
    assert list(basis.graph) == [basis.graph[e] for e in range(5)] == list(G.edges(keys=True))
    assert sorted(basis.weights) == [1, 6.5, 10.5] and nx.utils.graphs_equal(G, before)
    assert sorted(solve(G, None).weights) == [1, 2, 3]


def test_graph_views():
    G = nx.grid_2d_graph(4, 4).subgraph([(x, y) for x in range(3) for y in range(2)])
    assert list(solve(G).graph) == list(G.edges) and solve(G).size == 8


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok"])
def test_sparse_matrices(form):
    matrix = sparse.csr_array([[4, 1, 2], [1, 0, 3], [2, 3, 0]]).asformat(form)
    assert sorted(solve(matrix).weights) == [4, 6] and sorted(solve(matrix, None).weights) == [1, 3]
    assert list(solve(matrix).graph) == [(0, 0), (0, 1), (0, 2), (1, 2)]


def test_stored_zeros_are_edges_and_duplicates_add_up():
    rows, columns = [0, 1, 1, 2, 0, 2, 0, 2], [1, 0, 2, 1, 2, 0, 2, 0]
    matrix = sparse.coo_matrix((np.array([0, 0, 1, 1, 100, 100, 100, 100], np.int8), (rows, columns)))
    assert solve(matrix).weights.tolist() == [201] and matrix.nnz == 8
    assert len(solve(sparse.csr_array((4, 4)))) == 0


@pytest.mark.parametrize(
    "bad", [-1, -0.5, math.nan, math.inf, Decimal("NaN"), Decimal(-1), "3", None, 1j, [1]], ids=repr
)
def test_a_bad_weight_names_its_edge(bad):
    with pytest.raises((ValueError, TypeError), match=r"edge 1 \('b', 'c'\)"):
        EdgeList("abc", "bca", [1, bad, 1])
    with pytest.raises((ValueError, TypeError), match=r"\('b', 'c'\)"):
        solve(nx.Graph([("a", "b"), ("b", "c", {"weight": bad})]))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: EdgeList("ab", "ba", [1e308, 1.7e308]), r"overflow a float: edge 1"),
        (lambda: EdgeList("ab", "ba", [0.5, 10**400]), r"edge 1 .* overflows a float"),
        (lambda: EdgeList("aaaaaa", "bbbbbb", [2.9e307] * 6), r"overflow a float: edge 0"),
        (lambda: EdgeList("abc", "bc"), "source has 3, target has 2.* edge 2"),
        (lambda: EdgeList("ab", "ba", [1]), "weight has 1"),
        (lambda: EdgeList("ab", "ba", np.ma.array([1, 2], mask=[0, 1])), "edge 1 .* None"),
        (lambda: EdgeList(np.array([1, math.nan]), [2, 3]), "edge 1 .* missing value"),
        (lambda: EdgeList([1, [2]], [2, 3]), "edge 1 .* unhashable"),
        (lambda: EdgeList(np.zeros((2, 2)), [2, 3]), "shape"),
        (lambda: EdgeList({1, 2}, [2, 3]), "sequence"),
        (lambda: EdgeList(range(2**31), range(2**31)), "32-bit"),
        (lambda: nx.DiGraph([(0, 1)]), "directed; pass mcb_tw2.EdgeList.from_graph"),
        (lambda: sparse.csr_array([[0, 1], [0, 0]]), r"\(0, 1\) differs .*from_graph"),
        (lambda: sparse.csr_array([[0, 1], [2, 0]]), "not symmetric"),
        (lambda: sparse.csr_array([[0, -1], [-1, 0]]), r"edge \(0, 1\) has weight -1"),
        (lambda: sparse.csr_array((2, 3)), "square"),
        (lambda: [(0, 1)], "EdgeList"),
    ],
)
def test_bad_graphs(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        solve(make())


def test_bad_options():
    with pytest.raises(ValueError, match="method"):
        solve(nx.cycle_graph(3), method="fast")
    with pytest.raises(TypeError, match="attribute"):
        solve(nx.cycle_graph(3), lambda u, v, data: 1)


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_integers_whose_sum_no_float_holds_give_no_warning(method):
    assert solve(EdgeList("ab", "ba", [10**308] * 2), method=method).total_weight == 2 * 10**308
