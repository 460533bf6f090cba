"""When kernels are compiled, and that the cache can neither change nor stop an answer."""

import os
import subprocess
import sys
import types

import networkx as nx
import pytest
from helpers import python

from mcb_tw2 import solve
from mcb_tw2._compiled import cache, kernels

SUMS = """
import numpy as np
from mcb_tw2._compiled.kernels import before_compiling, run
from mcb_tw2._cycles.paths import sum_over_cycles
before_compiling.append(lambda: print("compiling", end=" "))
print(run(sum_over_cycles, 1, np.array([{}, 2]), np.array([[0, 2]], np.int32), np.array([4], np.int32), 1))"""


def add(number, folder, prelude=""):
    return python(prelude + SUMS.format(number), MCB_TW2_COMPILE="always", NUMBA_CACHE_DIR=str(folder))


def test_a_damaged_or_misplaced_file_is_compiled_afresh(tmp_path):
    assert [add(1, tmp_path), add(1.5, tmp_path), add(1, tmp_path)] == ["compiling [3]", "compiling [3.5]", "[3]"]
    floats, integers = sorted((tmp_path / "mcb_tw2").iterdir())
    floats.write_bytes(content := integers.read_bytes())
    integers.write_bytes(content[: len(content) // 2])
    assert [add(1, tmp_path), add(1.5, tmp_path), add(1.5, tmp_path)] == ["compiling [3]", "compiling [3.5]", "[3.5]"]


def test_a_full_disk_costs_only_the_cache(tmp_path):
    pytest.importorskip("resource")
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
    assert add(1, tmp_path, "import sys; sys.dont_write_bytecode = True\n" + full) == "compiling [3]"
    assert not list((tmp_path / "mcb_tw2").iterdir())


def test_the_name_of_the_code_follows_an_imported_constant():
    from mcb_tw2._cycles.paths import sum_over_cycles

    edited = types.FunctionType(sum_over_cycles.__code__, sum_over_cycles.__globals__ | {"AHEAD": 7})
    assert cache.cache_name(edited, "l", [edited]) != cache.cache_name(sum_over_cycles, "l", [sum_over_cycles])


def test_a_middling_graph_does_not_wait_for_an_empty_cache(tmp_path):
    code = "import sys, mcb_tw2, networkx as nx; mcb_tw2.solve(nx.grid_2d_graph(20, 20)); print('numba' in sys.modules)"
    assert python(code, MCB_TW2_COMPILE="", NUMBA_CACHE_DIR=str(tmp_path)) == "False"


def test_a_search_changes_over_in_mid_run(monkeypatch):
    """The price of compiling is set so that the first call of each kernel is interpreted, and pays it off."""
    graph = nx.random_regular_graph(3, 1500, seed=0)
    monkeypatch.setenv("MCB_TW2_COMPILE", "always")
    expected = list(solve(graph))
    monkeypatch.setenv("MCB_TW2_COMPILE", "auto")
    monkeypatch.setattr(kernels, "_ready", {})
    monkeypatch.setattr(kernels, "_spent", type(kernels._spent)())
    for name, value in [("_IMPORT_SECONDS", 0), ("_SECONDS_PER_STEP", 0), ("_seconds_to_compile", lambda *key: 1e-9)]:
        monkeypatch.setattr(kernels, name, value)
    assert list(solve(graph)) == expected
    assert {"_go_on", "find_candidates"} <= {kernel.__name__ for kernel, _ in kernels._ready}


def test_the_flag_compiles_every_kernel():
    code = """
from mcb_tw2._command.main import main
from mcb_tw2._compiled.kernels import _family, _kernels, _ready
assert main(["--compile"]) == 0
print([kernel.__name__ for kernel in set(_kernels).difference(*(_family(entry) for entry, _ in _ready))])"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True, env=os.environ).strip() == "[]"
