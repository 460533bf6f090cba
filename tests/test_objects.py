"""Graphs as other libraries hold them, and the hints that come with a refusal."""

import re
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import rustworkx
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem
from scipy import sparse

import mcb_tw2
from mcb_tw2 import EdgeList, solve, solve_many, verify

EDGES = [(2, 0, 4), (0, 1, 7), (2, 1, 5), (3, 2, 2), (0, 3, 1)]
G = nx.Graph((u, v, {"weight": w}) for u, v, w in EDGES)


def rusty(kind, payload=lambda w: w):
    graph = kind()
    graph.extend_from_weighted_edge_list([(u + 1, v + 1, payload(w)) for u, v, w in EDGES])
    graph.remove_node(0)
    return graph


def of_igraph(directed):
    return igraph.Graph([e[:2] for e in EDGES], directed=directed, edge_attrs={"weight": [e[2] for e in EDGES]})


class Sorted(nx.Graph):
    def __iter__(self):
        return iter(sorted(self._node))


OBJECTS = {
    "igraph": of_igraph(False),
    "rustworkx": rusty(rustworkx.PyGraph),
    "rustworkx with attributes": rusty(rustworkx.PyGraph, lambda w: {"weight": w}),
    "pandas": pd.DataFrame(EDGES, columns=["from", "to", "Length (m)"]),
    "pandas, other names": pd.DataFrame(EDGES, columns=["here", "there", "weight"]),
    "pandas without names": pd.DataFrame(EDGES),
    "pandas adjacency": nx.to_pandas_adjacency(G),
    "polars": pl.DataFrame(EDGES, schema=["bus0", "bus1", "cost"], orient="row"),
    "dense": nx.to_numpy_array(G),
    "fractions": nx.to_numpy_array(G, dtype=int).astype(object) * Fraction(1),
    "masked": np.ma.masked_invalid(nx.to_numpy_array(G, nonedge=np.nan)),
    "blocks": sparse.bsr_array(nx.to_numpy_array(G), blocksize=(2, 2)),
    "attributes": nx.to_dict_of_dicts(G),
    "keys and attributes": nx.to_dict_of_dicts(nx.MultiGraph(G)),
    "weights, one way": {2: {0: 4, 1: 5}, 0: {1: 7, 3: 1}, 3: {2: 2}},
    "subclass": Sorted(G),
}


@pytest.mark.parametrize("name", OBJECTS)
def test_the_same_graph(name):
    graph = OBJECTS[name]
    verify(graph, basis := solve(graph))
    assert sorted(basis.weights) == [7, 15] and len(basis.graph.nodes) == 4
    assert solve(graph, None).total_weight == 6 and next(solve_many([graph])).total_weight == 22
    assert list(EdgeList.from_graph(graph)) == list(basis.graph)


@pytest.mark.parametrize("smiles", ["C1CC2CCC1C2.O", "C1CC1" * 200])
def test_a_molecule_keeps_its_indices(smiles):
    basis = solve(mol := Chem.MolFromSmiles(smiles))
    assert list(basis.graph) == [(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in mol.GetBonds()]
    assert set(map(frozenset, basis)) == set(map(frozenset, Chem.GetSSSR(mol)))
    assert len(basis.graph.nodes) == mol.GetNumAtoms()


def test_the_padding_of_a_kronecker_product_is_no_edge():
    two, three = (nx.to_scipy_sparse_array(nx.path_graph(n)) for n in (2, 3))
    ladder = sparse.kron(sparse.eye_array(3), two) + sparse.kron(three, sparse.eye_array(2))
    assert solve(ladder).lengths.tolist() == [4, 4]


@pytest.mark.parametrize(
    "column",
    [
        pd.Series(["a", None], dtype=object),
        pd.Series(["a", None], dtype="string"),
        pd.Series([1, None], dtype="Int64"),
        pd.Series(["a", None], dtype="category"),
        pd.Series(pd.to_datetime(["2020-01-01", None])),
        pl.Series(["a", None]),
        pl.Series([1, None]),
        pa.array(["a", None]),
        pa.chunked_array([["a"], [None]], pa.string()),
        np.ma.array([1, 2], mask=[0, 1]),
    ],
    ids=range(10),
)
def test_a_null_is_no_vertex(column):
    with pytest.raises(ValueError, match="edge 1 .*missing value"):
        EdgeList(["x", "y"], column)


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(0, 3)), min_size=1, max_size=14))
def test_arcs_keep_their_position_direction_and_key(arcs):
    D = nx.MultiDiGraph((u, v, {"weight": w}) for u, v, w in arcs)
    graph = EdgeList.from_graph(D)
    assert list(graph) == list(D.edges(keys=True))
    assert not (nx.incidence_matrix(D, oriented=True) @ solve(graph).matrix().T).toarray().any()

    merged = EdgeList.from_graph(D, merge_opposite=True)
    assert [edge for edge in graph if edge in list(merged)] == list(merged)
    for u, v, _ in arcs:
        there, back = (sorted(w for *ends, w in arcs if ends == way) for way in ([u, v], [v, u]))
        kept = [w for edge, w in zip(merged, merged.weight) if {*edge[:2]} == {u, v}]
        assert sorted(kept) == sorted([*map(min, there, back), *there[len(back) :], *back[len(there) :]])


ZERO_ARC = sparse.coo_array(([0, 1, 2, 3], ([0, 1, 2, 0], [1, 2, 0, 2])))


@pytest.mark.parametrize(
    ("G", "totals"),
    [
        (nx.DiGraph([(0, 1), (1, 2), (2, 0), (0, 2)]), [5, 3]),
        (of_igraph(True), [22, 22]),
        (rusty(rustworkx.PyDiGraph), [22, 22]),
        (ZERO_ARC, [7, 3]),
        ({0: [1, 2], 1: [2], 2: [0]}, [5, 3]),
        ({0: {1: 1}, 1: {0: 2}}, [3, 0]),
        (np.array([(0, 1), (1, 2), (2, 0)]), [3]),
        ({"source": [0, 1, 2], "target": [1, 2, 0]}, [3]),
    ],
    ids=range(8),
)
def test_following_a_hint_gives_the_right_graph(G, totals):
    with pytest.raises((TypeError, ValueError)) as caught:
        solve(G)
    hints = re.findall(r"(?:pass|or) ((?:mcb_tw2\.)?EdgeList\S*\(.*?\))", str(caught.value))
    names = {"mcb_tw2": mcb_tw2, "EdgeList": EdgeList, "G": G, "A": G, "weight": "weight"}
    assert [solve(eval(hint, names)).total_weight for hint in hints] == totals


def test_doubtful_frames():
    frame = pd.DataFrame(EDGES, columns=["u", "v", "x"])
    with pytest.raises(ValueError, match="'x'; choose with weight=NAME, or use weight=None"):
        solve(frame)
    assert (solve(frame, "x").total_weight, solve(frame, None).total_weight) == (22, 6)
    with pytest.warns(UserWarning, match="from 'capital_cost'.*'x'") as caught:
        solve(frame.assign(capital_cost=1))
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="which of .* are the ends"):
        solve(pd.DataFrame(EDGES, columns=["p", "q", "r"]))


@pytest.mark.parametrize("graph", [of_igraph(False), OBJECTS["pandas"], Chem.MolFromSmiles("C1CC1")], ids=range(3))
def test_a_misspelt_weight_is_refused(graph):
    with pytest.raises(ValueError, match="'lenght'"):
        solve(graph, "lenght")


def test_infinity_in_a_dense_matrix_is_no_edge_of_an_unweighted_graph():
    with pytest.raises(ValueError, match="weight inf"):
        solve(nx.to_numpy_array(G, nonedge=np.inf), None)
