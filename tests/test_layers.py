"""Imports run one way, as docs/architecture.md draws them."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = {
    "sparlog_firmware": ROOT / "firmware",
    "sparlog_protocol": ROOT / "protocol",
    "sparlog": ROOT / "ground",
    "sparlog_bench": ROOT / "hil_tests",
}
# Each layer may import those before it.
LAYERS = [
    "sparlog_protocol",
    *(
        f"sparlog.{name}"
        for name in (
            *("_errors", "_units", "_arrays", "_progress", "_files", "_atmosphere"),
            "_happenings",
            *("_tables", "_fatigue", "_aircraft", "_logs", "_words", "_flights", "_damage"),
            *("_recorder", "_forms", "_rates", "_forecast", "_spectra", "_missions", "_ranges"),
            "_reference",
            *("methods", "_fleet", "_report", "_api", "_station"),
        )
    ),
    "sparlog",
    "sparlog_bench",
    "sparlog.cli",
    "sparlog.__main__",
]
FLEET_PARTS = ["duplicates", "analysis", "storage", "bookkeeping", "answers", "actions"]
MODULES = {
    ".".join(path.relative_to(folder).with_suffix("").parts).removesuffix(".__init__"): path
    for package, folder in PACKAGES.items()
    for path in (folder / package).rglob("*.py")
}


def layer_of(module):
    parts = module.split(".")
    return ".".join(parts[:2]) if parts[0] == "sparlog" else parts[0]


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in MODULES else node.module


def own_layers(path):
    return {layer_of(name) for name in imports_of(path) if name.split(".")[0] in PACKAGES}


def test_no_layer_imports_a_later_one():
    backwards = [
        f"{module} imports {layer}"
        for module, path in MODULES.items()
        if not module.startswith("sparlog_firmware")
        for layer in own_layers(path) - {"sparlog_firmware"}
        if LAYERS.index(layer) > LAYERS.index(layer_of(module))
    ]
    assert backwards == []


def test_the_parts_of_the_fleet_import_only_earlier_ones():
    def place(module):
        part = [*module.split("."), ""][2]
        return FLEET_PARTS.index(part) if part in FLEET_PARTS else -1

    backwards = [
        f"{module} imports {name}"
        for module, path in MODULES.items()
        if module.startswith("sparlog._fleet.")
        for name in imports_of(path)
        if name.startswith("sparlog._fleet.") and place(name) > place(module)
    ]
    assert backwards == []


def test_only_the_fleets_storage_speaks_sql():
    sql = re.compile(r"\b(SELECT|INSERT|UPDATE|DELETE|PRAGMA) |sqlite3|\.sql\b")
    users = {module for module, path in MODULES.items() if sql.search(path.read_text("utf-8"))}
    assert {module.rpartition(".")[0] for module in users} == {"sparlog._fleet.storage"}


def test_the_firmware_imports_nothing_of_the_others():
    paths = (ROOT / "firmware").rglob("*.py")
    assert set().union(*map(own_layers, paths)) == {"sparlog_firmware"}


@pytest.mark.parametrize("layer", LAYERS[: LAYERS.index("sparlog_bench")])
def test_the_ground_station_does_not_import_the_firmware(layer):
    paths = [path for module, path in MODULES.items() if layer_of(module) == layer]
    assert paths
    assert not any("sparlog_firmware" in own_layers(path) for path in paths)


def test_the_ground_station_imports_no_module_that_windows_lacks():
    posix_only = {"fcntl", "grp", "pty", "pwd", "resource", "termios", "tty"}
    users = [
        module
        for module, path in MODULES.items()
        if module.split(".")[0] in ("sparlog", "sparlog_protocol")
        if posix_only & set(imports_of(path))
    ]
    assert users == []
