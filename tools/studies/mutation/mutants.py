"""The packages that are mutated, and cosmic-ray's mutants of them."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code


class Area(NamedTuple):
    """Patterns of the sources, and of the tests that judge their mutants."""

    sources: tuple[str, ...]
    tests: str


AREAS = {
    "supervisor": Area(
        ("controller/windftc/supervisor/**/*.py",), "tests/controller/supervisor/test_*.py"
    ),
    "tolerance": Area(
        ("controller/windftc/tolerance/**/*.py",), "tests/controller/tolerance/test_*.py"
    ),
    "production": Area(
        (
            "controller/windftc/laws/production/**/*.py",
            "controller/windftc/laws/production_control.py",
        ),
        "tests/controller/laws/test_production*.py",
    ),
    "loads": Area(("tools/windftc_tools/loads/**/*.py",), "tests/tools/loads/test_*.py"),
    "scoring": Area(("tools/windftc_tools/scoring/**/*.py",), "tests/tools/scoring/test_*.py"),
}
# In every area. They hold the keys' defaults and bounds to the published ones.
KEY_TESTS = (
    "tests/test_docs.py::test_the_key_reference_is_current",
    "tests/test_schema.py::test_the_schema_is_current_and_well_formed",
)
ARITHMETIC = {"Add", "Sub", "Mul", "Div", "FloorDiv", "Mod", "Pow"}
BITWISE = {"BitOr", "BitAnd", "BitXor"}


class Mutant(NamedTuple):
    area: str
    path: Path  # from the root
    line: int
    statement: range  # its lines, of which a tracer may see only some
    operator: str
    occurrence: int

    def applied_to(self, source: str) -> str:
        mutated: str = mutate_code(source, plugins.get_operator(self.operator)(), self.occurrence)
        return mutated


def sources_of(area: str, root: Path) -> list[Path]:
    return sorted(path for pattern in AREAS[area].sources for path in root.glob(pattern))


def mutants_of(area: str, root: Path) -> Iterator[Mutant]:
    """Yield them in a fixed order, so that a seed names a sample of given sources."""
    kinds = {name: plugins.get_operator(name) for name in sorted(plugins.operator_names())}
    operators = {
        name: kind() for name, kind in kinds.items() if not kind.arguments() and _is_fair(name)
    }
    for path in sources_of(area, root):
        source, short = path.read_text(encoding="utf-8"), path.relative_to(root)
        nodes, tree = list(ast_nodes(get_ast(source))), ast.parse(source)
        annotations, statements = _annotations(tree), _statements(tree)
        for name, operator in operators.items():
            starts = [start for node in nodes for start, _ in operator.mutation_positions(node)]
            for occurrence, start in enumerate(starts):
                if not any(first <= start < last for first, last in annotations):
                    line = start[0]
                    statement = statements.get(line, range(line, line + 1))
                    yield Mutant(area, short, line, statement, name, occurrence)


def _is_fair(operator: str) -> bool:
    """A bit operator between floats only raises a TypeError, so it would flatter the score."""
    swap = re.fullmatch(r"core/ReplaceBinaryOperator_(\w+)_(\w+)", operator)
    return swap is None or set(swap.groups()) <= ARITHMETIC or set(swap.groups()) <= BITWISE


def _annotations(tree: ast.Module) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """Return where each type annotation starts and ends. Those are mypy's to check."""
    nodes = ast.walk(tree)
    found = [getattr(node, field, None) for node in nodes for field in ("annotation", "returns")]
    return [((n.lineno, n.col_offset), (n.end_lineno, n.end_col_offset)) for n in found if n]


def _statements(tree: ast.Module) -> dict[int, range]:
    """Return, by line, the lines of the innermost statement that holds it."""
    nodes = [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]  # outer ones first
    spans = [range(node.lineno, (node.end_lineno or node.lineno) + 1) for node in nodes]
    return {line: span for span in spans for line in span}
