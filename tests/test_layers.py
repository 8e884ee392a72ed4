"""Data flows one way, and imports point only backwards along it."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent / "faulttree"
LAYERS = [
    "version limits display graphs ranks subsets diagnostics",
    "suggestions options",
    "model",
    "values",
    "readers",
    "schemes common_causes",
    "reduction",
    "quantification",
    "results",
    "analysis",
    "output",
    "elements api",
    "cli",
    "__main__",
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names.split()}
CORE_MAY_NOT_USE = {
    ("api", "elements"),
    ("results", "quantification"),
    ("results", "reduction"),
    ("output", "analysis"),
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_one_way():
    wrong = []
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imports(path) if layer != "__init__" else ():
            package, used = [*name.split("."), ""][:2]
            if (
                package == "faulttree"
                and used != layer
                and (RANK[used] >= RANK[layer] or (layer, used) in CORE_MAY_NOT_USE)
            ):
                wrong.append(f"{path.relative_to(PACKAGE)} imports {name}")
    assert wrong == []
