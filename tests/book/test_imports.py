"""In gabook, imports run one way."""

import ast
from pathlib import Path

import gabook

PACKAGE = Path(gabook.__file__).parent
# A layer may import itself and those before it.
LAYERS = [
    *("contents", "files", "published", "parameters"),
    *("trials", "judge", "readings", "display"),
    *("rerun", "prose", "notebook", "chapters", "lessons", "build", "released"),
]


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for each in node.names:
                name = f"{node.module}.{each.name}" if hasattr(node, "module") else each.name
                if name.startswith("gabook."):
                    yield name.split(".")[1]


def test_no_module_imports_a_later_layer():
    backward = []
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        allowed = LAYERS[: LAYERS.index(own) + 1]
        backward += [(path.name, layer) for layer in imported_layers(path) if layer not in allowed]
    assert backward == []
