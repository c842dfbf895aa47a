"""The rules of the layout that import-linter cannot hold."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from schemas.results import TABLES, common
from tasks.models import MODELS

ROOT = Path(__file__).parents[1]
GENERAL = ("tasks/ingest", "tasks/report", "tasks/analysis", "tasks/steps.py", "flows")
FILES_OF_A_MODEL = {"metrics", "results", "charts"}


def modules(*places):
    for place in map(ROOT.joinpath, places):
        for file in [place] if place.is_file() else sorted(place.rglob("*.py")):
            yield file.relative_to(ROOT).as_posix(), ast.parse(file.read_text("utf-8"))


def texts(tree):
    """The string literals of a module, but for its docstrings."""
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    literals = (node for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return [n.value for n in literals if isinstance(n.value, str) and id(n) not in docstrings]


def imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_readers_reports_analysis_and_flows_name_no_model_and_no_table_of_one():
    details = "|".join(set(TABLES) - set(common.TABLES))
    named = re.compile(rf"^({'|'.join(MODELS)})(\.\w+)*$|\b({details})\b")
    found = [(file, t) for file, tree in modules(*GENERAL) for t in texts(tree) if named.search(t)]
    assert found == []


def test_they_import_no_model_either():
    of_a_model = re.compile(
        rf"(tasks\.(models|engines)|schemas\.(scenarios|results))\.({'|'.join(MODELS)})\."
    )
    found = [
        (file, name)
        for file, tree in modules(*GENERAL, "warehouse")
        for name in imported(tree)
        if of_a_model.match(f"{name}.")
    ]
    assert found == []


def test_every_folder_under_models_is_registered():
    folders = {file.parent.name for file in ROOT.glob("tasks/models/*/__init__.py")}
    assert folders == {*MODELS, "shared"}


@pytest.mark.parametrize("model", MODELS)
def test_a_model_has_the_common_files(model):
    assert {path.stem for path in (ROOT / "tasks/models" / model).iterdir()} >= FILES_OF_A_MODEL
    assert (ROOT / f"schemas/scenarios/{model}.py").exists()


def test_what_we_import_is_declared():
    """By the distribution that provides it, so that another library may drop it."""

    def plain(name):
        return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", name)[0]).lower()

    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    project, ours = settings["project"], settings["tool"]["mypy"]["packages"]
    declared = set(map(plain, project["dependencies"] + project["optional-dependencies"]["dask"]))
    roots = {name.split(".")[0] for _, tree in modules(*ours) for name in imported(tree)}
    providers = packages_distributions()
    foreign = roots - sys.stdlib_module_names - set(ours)
    assert sorted(r for r in foreign if not declared & set(map(plain, providers[r]))) == []
