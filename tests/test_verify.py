"""`verify` must accept every minimum basis, and nothing else."""

from itertools import product

import networkx as nx
import pytest
from helpers import cycle_space, edge_lists, graph_of, independent, weigh
from hypothesis import assume, given
from hypothesis import strategies as st

from mcb_tw2 import EdgeList, solve, verify


def accepts(graph, cycles):
    try:
        verify(graph, cycles)
    except ValueError:
        return False
    return True


@given(edge_lists(), st.randoms())
def test_it_accepts_a_minimum_basis_as_such_and_as_labels(edges, rng):
    graph = graph_of(edges)
    verify(graph, basis := solve(graph))
    verify(graph, rng.sample(list(basis), len(basis)))


@given(edge_lists(), st.randoms(use_true_random=True))
def test_a_basis_for_other_weights_passes_only_if_it_is_minimum(edges, rng):
    assume(not isinstance(edges[0][2], float))
    other = solve(graph_of([(u, v, rng.randint(1, 3)) for u, v, _ in edges]))
    best = sum(weigh(edges, x) for x in independent(sorted(cycle_space(edges), key=lambda x: weigh(edges, x))))
    total = sum(weigh(edges, 1 << e) for i in range(len(other)) for e in other.edges(i))
    assert accepts(graph_of(edges), other) == (total == best)

    between = [
        [[e for e, edge in enumerate(edges) if {*edge[:2]} == {*uv}] for uv in zip(C, C[1:] + C[:1])] for C in other
    ]
    readings = [[sum(1 << e for e in r) for r in product(*steps) if len(set(r)) == len(r)] for steps in between]
    bases = (r for r in product(*readings) if len(independent(r)) == len(r))
    assert accepts(graph_of(edges), list(other)) == any(sum(weigh(edges, x) for x in r) == best for r in bases)


@pytest.mark.parametrize(
    ("cycles", "reason"),
    [
        ([[0, 1, 2]], "dimension 2"),
        ([[0, 1, 2], [0, 1, 3]], "no edge joins"),
        ([[0, 1, 2], [1, 2, 9]], "no edge joins"),
        ([[0, 1, 2], [1, 2, 3, 1]], "not simple"),
        ([[0, 1, 2], [1, 2]], "not simple"),
        ([[0, 1, 2], []], "not simple"),
        ([[0, 1, 2], [2, 1, 0]], "dependent"),
        ([[0, 1, 2], [0, 1, 3, 2]], "not minimum: cycle 1"),
    ],
)
def test_it_says_why(cycles, reason):
    with pytest.raises(ValueError, match=reason):
        verify(nx.diamond_graph(), cycles)


def test_exact_weights_get_no_tolerance():
    graph = EdgeList("sassbc", "atbctt", [10**30] * 5 + [10**30 + 1])
    verify(graph, ["satb", "satc"])
    assert not accepts(graph, ["satc", "sbtc"])
