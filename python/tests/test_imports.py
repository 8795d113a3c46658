"""The package's modules import one another in one direction only."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "vprpc"


def imported_by(path):
    """Yield the package's modules that any statement imports, in functions and for types too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield node.module or "__init__"
        elif isinstance(node, ast.ImportFrom | ast.Import):
            names = [getattr(node, "module", alias.name) for alias in node.names]
            if any(name.partition(".")[0] == "vprpc" for name in names):
                yield "__init__"


def test_no_import_circle():
    graph = {path.stem: set(imported_by(path)) for path in PACKAGE.glob("*.py")}
    # A circle raises an error that lists its modules.
    order = list(TopologicalSorter(graph).static_order())
    assert order[-1] == "__init__"
