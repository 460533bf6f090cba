import multiprocessing
import pickle
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from itertools import count, islice, repeat

import networkx as nx
import pytest
from helpers import edge_lists, graph_of
from hypothesis import given, settings
from hypothesis import strategies as st

from mcb_tw2 import EdgeList, solve, solve_many


@settings(max_examples=50)
@given(collection=st.lists(edge_lists(), max_size=8))
def test_it_gives_what_solve_gives(either_way, collection):
    graphs = [*map(graph_of, collection), EdgeList([], [])]
    for graph, basis in zip(graphs, solve_many(graphs), strict=True):
        assert list(basis) == list(solve(graph)) and basis.weights.tolist() == solve(graph).weights.tolist()


def check_on(executor):
    sizes = [3 + i % 40 for i in range(1500)]  # several packs
    unpicklable = nx.cycle_graph([lambda: 0, lambda: 1, lambda: 2])
    bases = solve_many([*map(nx.cycle_graph, sizes), nx.complete_graph(4), unpicklable], executor=executor)
    assert [basis.size for basis in bases] == [*sizes, 9, 3]


def test_on_a_process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        check_on(pool)


def test_on_dask():
    from dask.distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        check_on(client.get_executor())


def test_closing_the_stream_cancels_its_own_work_only():
    """Dask gives calls with equal arguments one task, so the arguments must differ."""
    calls, ring = [], EdgeList(range(5000), [*range(1, 5000), 0])

    class Idle(Executor):
        def submit(self, function, *args):
            calls.append((pickle.dumps(args), future := Future()))
            if len(calls) == 1:
                future.set_result(function(*args))
            return future

    next(bases := solve_many(repeat(ring), executor=Idle()))
    bases.close()
    assert len(dict(calls)) == len(calls) > 2 and all(future.cancelled() for _, future in calls[1:])


def test_an_overflow_names_its_graph():
    with pytest.raises(ValueError, match="graph 1 of the collection"):
        list(solve_many([nx.cycle_graph(3), EdgeList("aaaaaa", "bbbbbb", [2.9e307] * 6)]))


def test_an_endless_collection_is_read_ahead_by_a_bounded_amount():
    ring = EdgeList(range(1000), [*range(1, 1000), 0])
    with ThreadPoolExecutor(1) as pool:
        for executor in (None, pool):
            taken = count()
            assert len(list(islice(solve_many((ring for _ in taken), executor=executor), 30))) == 30
            assert next(taken) < 130 + 20 * multiprocessing.cpu_count()


def test_a_bad_graph_is_named_after_the_good_ones_are_solved():
    with ThreadPoolExecutor(1) as pool:
        for executor in (None, pool):
            bases = solve_many([nx.cycle_graph(3), nx.DiGraph(), nx.cycle_graph(4)], executor=executor)
            assert next(bases).size == 3
            with pytest.raises(TypeError, match="graph 1 of the collection"):
                next(bases)
