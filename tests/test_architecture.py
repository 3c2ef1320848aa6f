"""Imports run one way: pages -> workbench -> engine, and inside the engine from later folders to earlier ones."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
ENGINE_LAYERS = [
    "timeline", "terms", "model", "reading", "theory", "preparation", "identification", "likelihood",
    "estimation", "forecasting", "selection", "inputs", "diagnostics", "automatic", "evaluation", "updating",
    "learning",
]  # fmt: skip
# The parts of a package, lowest first. Parts that share a string are one layer, and may use each other's modules.
INNER_LAYERS = {
    "engine/reading": [
        "sizes", "options", "cells", "column_names", "values", "records", "times", "duplicates", "files", "tables",
        "assembly", "joining", "parsing", "sections", "checks", "other_series", "result", "reader",
    ],
    "workbench": [
        "examples", "state results text server", "charts", "learning", "updating", "saving", "exports", "ui", "cli",
    ],
}  # fmt: skip
MAX_FILES_IN_A_FOLDER = 17  # about fifteen
RIVALS = {"statsmodels", "statsforecast"}
# These stand above the layers: one gathers the public names, the other exercises every kernel.
ABOVE_THE_LAYERS = {"engine/__init__.py", "engine/warmup.py"}


def sources(folder):
    return sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / folder).rglob("*.py"))


def nodes(source):
    return ast.walk(ast.parse((ROOT / source).read_text(encoding="utf-8")))


def imports(source):
    """Each imported name in full, as a tuple: `from a.b import c` gives ("a", "b", "c")."""
    for node in nodes(source):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{source} has a relative import"
            yield from ((*node.module.split("."), alias.name) for alias in node.names)


def offenders(files, is_wrong):
    assert files
    return [f"{source}: {'.'.join(name)}" for source in files for name in imports(source) if is_wrong(source, name)]


def layer(name):
    return ENGINE_LAYERS.index(name) if name in ENGINE_LAYERS else -1


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("engine", {"boxjenkins", "streamlit", "plotly", "workbench", "pages", "tests", *RIVALS}),
        ("workbench", {"boxjenkins", "pages", "tests", *RIVALS}),
        ("pages", {"numpy", "scipy", "numba", "math", "tests", *RIVALS}),
    ],
)
def test_each_part_imports_only_from_below(folder, forbidden):
    assert offenders(sources(folder), lambda _, name: name[0] in forbidden) == []


def test_the_engine_imports_only_from_earlier_layers():
    def reaches_up(source, name):
        return (
            name[0] == "engine" and len(name) > 1 and layer(name[1]) > layer(source.split("/")[1].removesuffix(".py"))
        )

    assert offenders([source for source in sources("engine") if source not in ABOVE_THE_LAYERS], reaches_up) == []


def test_every_engine_folder_has_a_place_in_the_order():
    assert {source.split("/")[1] for source in sources("engine") if source.count("/") > 1} <= set(ENGINE_LAYERS)


@pytest.mark.parametrize("package", INNER_LAYERS)
def test_the_parts_of_a_package_import_only_from_earlier_parts(package):
    ranks = {part: rank for rank, parts in enumerate(INNER_LAYERS[package]) for part in parts.split()}
    prefix = tuple(package.split("/"))
    parts = {source: Path(source).with_suffix("").parts[len(prefix)] for source in sources(package)}
    del parts[f"{package}/__init__.py"]
    assert set(parts.values()) == set(ranks), "Give each part a place in INNER_LAYERS"

    def reaches_up(source, name):
        return name[: len(prefix)] == prefix and ranks[name[len(prefix)]] > ranks[parts[source]]

    assert offenders(parts, reaches_up) == []


def test_the_workbench_has_no_circular_imports():
    modules = {
        tuple(source.removesuffix(".py").removesuffix("/__init__").split("/")): source
        for source in sources("workbench")
    }
    graph = {
        module: {name if name in modules else name[:-1] for name in imports(source)}
        for module, source in modules.items()
    }
    TopologicalSorter(graph).prepare()  # raises CycleError, which names the modules


@pytest.mark.parametrize("top", ["engine", "workbench", "pages", "tests"])
def test_no_folder_is_crowded(top):
    sizes = Counter(Path(source).parent for source in sources(top) if not source.endswith("__init__.py"))
    assert {folder: size for folder, size in sizes.items() if size > MAX_FILES_IN_A_FOLDER} == {}


@pytest.mark.parametrize("top", ["engine", "workbench"])
def test_each_folder_of_tests_mirrors_one_of_the_source(top):
    folders = {Path(source).parent.relative_to("tests") for source in sources(f"tests/{top}")}
    assert [folder for folder in folders if not (ROOT / folder).is_dir()] == []


def test_only_the_ui_and_the_server_need_streamlit():
    patches = ("workbench.server.streamlit_patches", "workbench.server.delivery")
    served = ("streamlit", "workbench.ui", "workbench.cli.main", *patches)

    def is_served(name):
        return any(f"{name}.".startswith(f"{part}.") for part in served)

    shared = [source for source in sources("workbench") if not is_served(source.replace("/", "."))]
    assert offenders(shared, lambda _, name: is_served(".".join(name))) == []


def test_pages_do_no_arithmetic():
    arithmetic = (ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Pow, ast.MatMult)
    found = [page for page in sources("pages") if any(isinstance(node, arithmetic) for node in nodes(page))]
    assert found == []


def test_the_notebook_module_only_gathers_names():
    assert {name[0] for name in imports("boxjenkins.py")} == {"engine", "workbench"}
    logic = (ast.FunctionDef, ast.ClassDef, ast.Lambda, ast.Call, ast.If)
    assert not any(isinstance(node, logic) for node in nodes("boxjenkins.py"))
