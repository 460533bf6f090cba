"""The `CycleBasis` table."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from helpers import ROOT, edge_lists, graph_of
from hypothesis import given

from mcb_tw2 import EdgeList, solve
from mcb_tw2.paper.generators import family_edges


@given(edges=edge_lists())
def test_the_matrix_and_the_operator_follow_the_walks(either_way, edges):
    basis, expected = solve(graph_of(edges)), []
    for i, cycle in enumerate(basis):
        signs = {e: 1 if edges[e][0] == v else -1 for v, e in zip(cycle, basis.edges(i))}
        expected.append([signs.get(e, 0) for e in range(len(edges))])
    expected = np.array(expected).reshape(len(basis), len(edges))
    assert np.array_equal(basis.matrix().toarray(), expected)
    assert np.array_equal(basis.operator() @ np.eye(len(edges)), expected)
    assert np.array_equal(basis.operator().T @ np.arange(len(basis)), expected.T @ np.arange(len(basis)))


def test_the_operator_takes_complex_and_huge_numbers():
    operator = solve(EdgeList("abc", "bca")).operator()
    assert abs((operator @ np.full(3, 2**62))[0]) == 3 * 2**62
    assert abs((operator @ np.array([3, 4j, 0]))[0]) == 5


def test_it_is_a_sequence():
    basis = solve(EdgeList(*family_edges("ladder", 1200)))
    cycles = list(basis)  # more than one batch
    assert cycles == [basis[i] for i in range(len(basis))] and basis.size == sum(map(len, cycles))
    assert basis[-1] == cycles[-1] and basis[np.int64(2)] == cycles[2] and basis[1:6:2] == cycles[1:6:2]
    with pytest.raises(IndexError, match="no cycle 599"):
        basis.edges(599)


def test_the_empty_basis():
    basis = solve(EdgeList([], []))
    assert (list(basis), basis.size, basis.total_weight, basis.matrix().shape) == ([], 0, 0, (0, 0))
    assert repr(basis) == "<CycleBasis: 0 cycles, 0 edges, total weight 0>"


def test_a_huge_basis_stays_implicit():
    source, target, weight = family_edges("ladder", 10**5)
    basis, potential = solve(EdgeList(source, target, weight)), np.arange(10**5) % 97
    assert basis.size == 49_999 * 50_002 and len(pickle.dumps(basis)) < 100 * len(source)
    assert not (basis.operator() @ (potential[source] - potential[target])).any()
    assert len(basis._repr_html_()) < 5000
    for build in (list, lambda basis: basis.matrix()):
        with pytest.raises(ValueError, match=r"--summary.*operator\(\)"):
            build(basis)


def test_labels_are_no_markup_in_a_notebook():
    html = solve(EdgeList(["<b>", "$x$"], ["$x$", "<b>"]))._repr_html_()
    assert "&lt;b&gt;" in html and "<b>" not in html and "$x$" not in html


def test_a_refusal_that_was_pickled_in_format_1():
    stored = b"cmcb_tw2._errors\nNotPartial2Tree\n((l(lI1\naI2\naatR."
    assert pickle.loads(stored).k4_paths == [[1, 2]]


def test_pickles():
    basis = solve(EdgeList("abca", "bcab", [Fraction(1, 3), 1, 1, 2]))
    for copy in [pickle.dumps(basis), (ROOT / "tests/data/basis_format_1.pickle").read_bytes()]:
        loaded = pickle.loads(copy)
        assert sorted(map(sorted, loaded)) == [["a", "b"], ["a", "b", "c"]] and loaded.total_weight == Fraction(14, 3)
        assert list(loaded.graph) == list(basis.graph) and loaded.graph.weight.tolist() == [Fraction(1, 3), 1, 1, 2]
