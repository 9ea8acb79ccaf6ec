"""The library keeps to the design of docs/architecture.md."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import dmkdv_lib as dm

PACKAGE = Path(dm.__file__).parent
SOURCES = {
    path.relative_to(PACKAGE): ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py")
}
LAYERS = (
    "_common _sweep _equations _initial _run _solvers _modulation _measure _dmkdv _built_in book"
)
RANK = {name: rank for rank, name in enumerate(LAYERS.split())}
FOREIGN = {"_replace", "_cache", "_getframe", "_repr_mimebundle_", "_print"}  # of other packages


def imports(path, tree):
    """Yield the module and the name of each relative import."""
    package = ".".join(["dmkdv_lib", *path.parts[:-1]])
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((module, alias.name) for alias in node.names)


def test_only_the_front_door_and_the_old_addresses_lie_loose():
    assert {path.parts[0] for path in SOURCES} == {*RANK, "__init__.py", "_compat.py"}


def test_imports_run_one_way():
    upwards = [
        f"{path} imports {module}"
        for path, tree in SOURCES.items()
        for module, name in imports(path, tree)
        if path.parts[0] in RANK and RANK[f"{module}.{name}".split(".")[1]] > RANK[path.parts[0]]
    ]
    assert upwards == []


def test_no_module_uses_the_private_members_of_another():
    found = []
    for path, tree in SOURCES.items():
        nodes = list(ast.walk(tree))
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        own = {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        own |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        used = {node.attr for node in attributes if ast.unparse(node.value) != "self"} - own
        if path.parts[0] != "book":  # whose modules have private names
            used |= {name for module, name in imports(path, tree) if module != "dmkdv_lib"}
        found += [f"{path}: {name}" for name in used - FOREIGN if name[0] == "_" != name[1]]
    assert found == []
