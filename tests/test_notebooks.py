"""The notebooks run, their export is current, and their checks bite."""

import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from helpers import ROOT
from nbclient import NotebookClient

from mcb_tw2.paper.checks import CheckFailed

NOTEBOOKS = sorted(path for path in (ROOT / "nbs").rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: str(path.relative_to(ROOT / "nbs")))
def test_it_runs_in_a_clean_kernel(path, monkeypatch):
    for variable in ["MCB_TW2_EXPERIMENTS", "MCB_TW2_COMPILE"]:
        monkeypatch.delenv(variable, raising=False)
    notebook = nbformat.read(path, 4)
    where = {"metadata": {"path": path.parent}}
    NotebookClient(notebook, timeout=600, resources=where).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.get("name") == "stderr" or output["output_type"] == "error"]


def test_the_export_is_current(tmp_path):
    def modules(root):
        return {path.relative_to(root): path.read_text("utf-8") for path in (root / "mcb_tw2").rglob("*.py")}

    shutil.copytree(ROOT / "nbs", tmp_path / "nbs")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for path, text in modules(ROOT).items():
        if path.name.startswith("__"):  # the only files that are written by hand
            (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / path).write_text(text, "utf-8")
    subprocess.run([Path(sys.executable).with_name("nbdev-export")], cwd=tmp_path, check=True)
    assert modules(tmp_path) == modules(ROOT), "run `make export`"


MUTATIONS = {
    "keep the long edges": ("07", "L = long_edges(G, oracle)", "L = []", "Lemma H"),
    "a green edge in every part": ("07", "if h != B:", "if True:", "Theorem 1"),
    "no green edges": ("07", "if h != B:", "if False:", "Lemma H"),
    "a quadratic loop": ("07", "        B = None\n", "        B = [None for _ in G][0]\n", "Theorem 1's bound"),
    "no downward pass": ("04", "in T.bags:  # downwards", "in []:", "Lemma 17"),
    "no count of edges": ("04", "P.edges + Q.edges", "2", "Lemma 18"),
    "routing to the first child": ("04", "target, key=self._number.__getitem__) - 1", "0) * 0", "Lemma 16"),
    "a smooth tree only": ("03", "father[C] = father[B]", "pass", "Lemma 11"),
    "peeling without joining": (
        "01",
        "if len(ends) == 2 and ends[1] not in left[ends[0]]:",
        "if False:",
        "Lemma B",
    ),
    "ties to the latest vertex": ("02", "penalty - bonus", "penalty + bonus", "Definition 4"),
    "long edges among the faces": ("05", "block.remove_edges_from(L)", "L = []", "Theorem 8"),
    "a stand-in in every part": ("06", " and H.isdisjoint(path)", "", "Definition 19"),
}


@pytest.mark.parametrize("name", MUTATIONS)
def test_a_check_in_the_notebook_catches(name):
    number, right, wrong, statement = MUTATIONS[name]
    (path,) = (ROOT / "nbs/paper").glob(f"{number}_*.ipynb")
    # Figures and exercises are left out, and so are worked examples: the random checks must find the fault alone.
    cells = [c.source for c in nbformat.read(path, 4).cells if c.cell_type == "code" and not c.metadata.get("tags")]
    assert sum(cell.count(right) for cell in cells) == 1
    signs, scope = ["#| export", "import ", "def ", "running_example"], {"__name__": "__main__"}
    with pytest.raises(CheckFailed, match=f"{statement} failed on "):
        for cell in cells:
            if any(sign in cell for sign in signs):
                exec(cell.replace(right, wrong), scope)


@pytest.mark.parametrize("path", sorted((ROOT / "nbs/paper").glob("*.ipynb")), ids=lambda path: path.stem)
def test_each_chapter_has_exercises_with_solutions_that_check_themselves(path):
    solutions = [cell for cell in nbformat.read(path, 4).cells if "solution" in cell.metadata.get("tags", [])]
    assert len(solutions) >= 2 and all("assert " in cell.source for cell in solutions)
