"""`mcb-tw2`, run as a process."""

import csv
import io
import json
import os
import signal
import subprocess
import sys

import pytest
from helpers import EXAMPLES

import mcb_tw2
from mcb_tw2._command.main import main
from mcb_tw2.paper.generators import family_edges

COMMAND = [sys.executable, "-m", "mcb_tw2"]
WATER, K4 = str(EXAMPLES / "water_net2.csv"), "a b\na c\na d\nb c\nb d\nc d\n"


def run(*words, stdin="", **options):
    return subprocess.run([*COMMAND, *map(str, words)], input=stdin, capture_output=True, encoding="utf-8", **options)


def ladder(n):
    return "".join(f"{u},{v},{w}\n" for u, v, w in zip(*family_edges("ladder", n)))


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_json(method):
    done = run(WATER, "--format", "json", "--method", method)
    report, graph = json.loads(done.stdout), mcb_tw2.read_graph(WATER)
    cycles = report.pop("cycles")
    assert report == {"vertices": 36, "edges": 40, "total_weight": 5471.16}
    assert [cycle["weight"] for cycle in cycles] == [579.12, 1082.04, 1188.72, 1310.64, 1310.64]
    assert all({v for e in cycle["edges"] for v in graph[e]} == set(cycle["nodes"]) for cycle in cycles)
    assert done.stderr == "mcb-tw2: weights are from column 'weight'\n"


def test_summaries():
    assert run(WATER, "--summary", "--unweighted").stdout.splitlines()[1:] == [
        "basis: 5 cycles, 20 edges, total weight 20"
    ]
    assert json.loads(run(WATER, "--summary", "--format", "json").stdout)["cycle_count"] == 5
    assert run(WATER, "--summary", "--format", "csv").stdout.splitlines()[1] == "36,40,5471.16,5,20"


def test_no_float_noise_on_a_long_cycle():
    lines = run("-", stdin="".join(f"{i},{(i + 1) % 1000},0.1\n" for i in range(1000))).stdout.splitlines()
    assert lines[1].endswith("total weight 100") and lines[-1].split()[:2] == ["100", "1000"]


def test_labels_stay_text():
    edges = 'u,v\n=1+1,-5\n-5,"Kö\x1b[2Jln"\n"Kö\x1b[2Jln",=1+1\n'
    rows = list(csv.DictReader(io.StringIO(run("-", "--format", "csv", stdin=edges).stdout)))
    assert {row["from"] for row in rows} == {"'=1+1", "-5", "Kö\x1b[2Jln"}
    assert r"'Kö\x1b[2Jln'" in run("-", stdin=edges, env=os.environ | {"PYTHONIOENCODING": "ascii"}).stdout


def test_help_and_version():
    assert "examples:" in run("--help").stdout and run("--version").stdout == f"mcb-tw2 {mcb_tw2.__version__}\n"


@pytest.mark.parametrize(
    ("words", "stdin", "cause"),
    [
        (["missing.csv"], "", "missing.csv: No such file"),
        (["."], "", "directory"),
        ([], "", "FILE"),
        (["-", "--weight", "w", "--unweighted"], K4, "not allowed"),
        (["-", "--method", "paper"], K4, "subdivided K4"),
        (["-", "--plot", "a.jpg"], K4, ".svg"),
        (["-", "-o", "nowhere/out.txt"], K4, "no folder"),
        (["-", "--encoding", "klingon"], K4, "klingon"),
        (["-"], "Title\nu,v,weight\na,b,x\n", "line 3"),
        (["-", "--plot", "a.png"], "".join(f"{i} {i + 1}\n" for i in range(2000)), "too large to draw"),
    ],
    ids=range(10),
)
def test_a_mistake_costs_one_line(tmp_path, words, stdin, cause):
    done = run(*words, stdin=stdin, cwd=tmp_path)
    assert done.returncode in (1, 2) and done.stdout == "" and not list(tmp_path.iterdir())
    assert len(done.stderr.splitlines()) == 1 and cause in done.stderr


def test_a_listing_that_is_too_large_points_to_the_summary():
    edges = ladder(50_000)
    assert (
        "--summary" in run("-", stdin=edges).stderr and "625,024,998 edges" in run("-", "--summary", stdin=edges).stdout
    )


def test_a_closed_pipe_is_quiet(tmp_path):
    (tmp_path / "ladder.csv").write_text(ladder(1000))
    with subprocess.Popen(
        [*COMMAND, tmp_path / "ladder.csv"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b"mcb-tw2: weights are from column 3\n" and process.wait() == 141


def test_output_replaces_a_file_whole_or_not_at_all(tmp_path):
    resource = pytest.importorskip("resource")
    (out := tmp_path / "out.json").write_text("old")
    out.chmod(0o600)
    done = run(WATER, "-o", out, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert done.returncode == 1 and out.read_text() == "old" and list(tmp_path.iterdir()) == [out]
    assert run(WATER, "-o", out).stdout == "" and json.loads(out.read_text())["edges"] == 40
    assert out.stat().st_mode & 0o777 == 0o600


def test_the_input_is_never_overwritten(tmp_path):
    (edges := tmp_path / "edges.txt").write_text(K4)
    assert run(edges, "-o", edges).returncode == 1 and edges.read_text() == K4


@pytest.mark.parametrize(("suffix", "magic"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_plots(tmp_path, suffix, magic):
    assert run("-", "--plot", tmp_path / f"k4.{suffix}", stdin=K4.replace("a", r"$\nonsense$")).returncode == 0
    assert (tmp_path / f"k4.{suffix}").read_bytes().startswith(magic)


@pytest.mark.parametrize(
    "flags",
    [
        ["--delimiter", "ab"],
        ["--encoding", "x"],
        ["--input-format", "x"],
        ["--nonsense"],
        ["--max-weight=-1"],
        ["--max-weight", "nan"],
        ["--threads", "0"],
    ],
)
def test_bad_flags_give_status_2(flags):
    assert run(WATER, *flags).returncode == 2


def test_ctrl_c_gives_status_130(monkeypatch):
    monkeypatch.setattr(mcb_tw2, "solve", lambda *_, **__: signal.default_int_handler(signal.SIGINT, None))
    assert main([WATER]) == 130


@pytest.mark.parametrize("target", ["/dev/stdout", "/dev/fd/1", "-"])
def test_a_log_that_the_shell_opened_is_appended_to(tmp_path, target):
    (log := tmp_path / "log").write_text("old\n")
    with log.open("a") as out:
        subprocess.run([*COMMAND, "-", "-o", target], input=K4.encode(), stdout=out, check=True)
    assert log.read_text().startswith("old\ngraph: 4 vertices")


def test_standard_input_and_read_only_files_are_not_overwritten(tmp_path):
    (edges := tmp_path / "edges.txt").write_text(K4)
    with edges.open() as stdin:
        assert subprocess.run([*COMMAND, "-", "-o", edges], stdin=stdin).returncode == 1
    edges.chmod(0o444)
    assert "read-only" in run(WATER, "-o", edges).stderr and edges.read_text() == K4


def test_max_weight_says_what_is_left_out():
    assert "; 3 heavier than 1100 left out" in run(WATER, "--max-weight", "1100", "--threads", "2").stdout
    report = json.loads(run(WATER, "--max-weight", "1100", "--format", "json").stdout)
    assert (len(report["cycles"]), report["left_out"]) == (2, 3)
    assert "left out: 3" in run(WATER, "--max-weight", "1100", "--format", "csv").stderr
