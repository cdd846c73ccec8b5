"""Imports run one way, the public surface is what the manual lists, and the core stays light."""

import ast
import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

import mgfast as mg

from support import ROOT

FLOORS = [
    {"_kernels"},
    {"_support"},
    {"_doubts"},
    {"_material", "_history", "_readers"},
    {"_model"},
    {"_engine", "_analysis"},
    {"_life"},
    {
        "_jobs",
        "_fit",
        "bending",
        "notch_energy",
        "multiaxial",
        "field",
        "_validation",
        "_compiling",
    },
    {"plot"},
    {"_report", "_examples"},
    {"_cli", "__main__"},
]
SUBJECTS = 7  # their floor
STRANGERS = {
    ("_history", "_material"),
    ("_model", "_history"),
    ("_model", "_readers"),
    ("_engine", "_readers"),
    ("_life", "_readers"),
    ("_jobs", "_kernels"),
}
KERNELS_MAY_USE = {
    "simd": set(),
    "text": {"simd"},
    "counting": {"simd"},
    "physics": {"simd"},
    "paths": {"simd"},
    "thinning": {"simd", "counting"},
    "drivers": {"simd", "counting", "physics", "paths"},
}
BETWEEN_SUBJECTS = {
    ("notch_energy", "_fit"),
    ("_validation", "notch_energy"),
    ("_validation", "multiaxial"),
    ("_validation", "_fit"),
    ("field", "multiaxial"),
    ("field", "_jobs"),
    ("multiaxial", "_fit"),
}
PUBLIC = [mg, mg.plot, mg.bending, mg.notch_energy, mg.multiaxial, mg.field]


def imports():
    """What each module imports from the package, in functions too."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "mgfast").rglob("*.py")
    }
    graph = {}
    for module, path in paths.items():
        package = module if path.stem == "__init__" else module.rpartition(".")[0]
        graph[module] = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package)
                graph[module] |= {
                    name if (name := f"{base}.{alias.name}") in paths else base
                    for alias in node.names
                } & paths.keys()
    return {module: used - {"mgfast"} for module, used in graph.items() if module != "mgfast"}


def test_imports_run_downward_and_never_in_a_circle():
    graph, floor = imports(), {part: level for level, parts in enumerate(FLOORS) for part in parts}
    TopologicalSorter(graph).prepare()
    pairs = {
        (module.split(".")[1], other.split(".")[1])
        for module, used in graph.items()
        for other in used
    }
    assert not {(user, used) for user, used in pairs if floor[user] < floor[used]}
    assert {
        (user, used)
        for user, used in pairs
        if user != used and floor[user] == floor[used] == SUBJECTS
    } == BETWEEN_SUBJECTS
    assert not pairs & STRANGERS
    assert {used for user, used in pairs if user == "_kernels"} == {"_kernels"}
    assert not {user for user, used in pairs if used == "_kernels" and floor[user] > SUBJECTS}


def test_the_kinds_of_kernels_import_one_way():
    for module, used in imports().items():
        if module.startswith("mgfast._kernels."):
            kind = module.split(".")[2]
            assert {other.split(".")[2] for other in used} <= KERNELS_MAY_USE[kind] | {kind}, module


def test_each_class_has_a_name_of_its_own():
    names = Counter(
        node.name.lstrip("_")
        for path in (ROOT / "mgfast").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("module", PUBLIC, ids=lambda module: module.__name__)
def test_the_manual_lists_every_public_name(module):
    manual = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [
        name
        for name in module.__all__
        if not (getattr(module, name).__doc__ and re.search(rf"`{name}\b", manual))
    ] == []


def test_the_core_needs_only_numpy_scipy_and_numba():
    others = (
        "click rich matplotlib jinja2 polars pandas tomli_w chardet skfem distributed fastexcel"
    )
    code = f"""
import sys
sys.modules.update(dict.fromkeys({others.split()}))
import mgfast as mg
zk60 = mg.load_material("ZK60-T5")
print(mg.life([0.01, -0.01], mg.load_material("ZEK100-O")))
try:
    mg.notch_energy.solve(mg.notch_energy.plate_with_hole(10, 1), zk60)
except mg.MissingExtraError as error:
    print(error)
"""
    output = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout
    assert 'pip install ".[fem]"' in output
