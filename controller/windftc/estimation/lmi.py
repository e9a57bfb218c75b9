"""Solves linear matrix inequalities, checks the solution, and caches the design."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from windftc.core.cache import cached

MARGIN = 1e-6  # makes an inequality strict


class Unknown(NamedTuple):
    """A matrix to be found."""

    rows: int
    columns: int
    symmetric: bool = False


def cached_design(source: str, design: Callable[..., Any], *parameters: float) -> Any:
    """Return the plain data of `design(*parameters)`, which the file `source` defines."""

    def make(folder: Path, _: Path) -> None:
        (folder / "design.json").write_text(json.dumps(design(*parameters)), encoding="utf-8")

    key: list[str | Path] = [Path(source), Path(__file__), design.__name__, repr(parameters)]
    try:
        return json.loads((cached("design", key, make) / "design.json").read_bytes())
    except (OSError, ValueError):  # the cache is read-only or damaged, which only costs time
        return design(*parameters)


def solve(
    unknowns: Sequence[Unknown],
    negative: Callable[..., list[Any]],
    cost: Callable[..., float] = lambda *_: 0.0,
) -> list[Any] | None:
    """Return the unknowns of least `cost` that make each matrix of `negative` negative definite.

    Both functions take the unknowns as arrays, and must be affine in them. The answer is None
    unless the eigenvalues confirm it. Clarabel is called directly, since cvxpy would bring 280 MB
    of other solvers.
    """
    import clarabel
    import numpy as np
    from scipy.sparse import csc_array

    def symmetric(numbers: Any) -> list[Any]:
        return [(matrix + matrix.T) / 2 for matrix in negative(*_arrange(unknowns, numbers))]

    def packed(matrices: list[Any]) -> Any:
        """Clarabel takes a triangle, with √2 off the diagonal."""
        weighted = (m * np.where(np.eye(len(m)), 1.0, np.sqrt(2.0)) for m in matrices)
        return np.concatenate([m[np.tril_indices(len(m))] for m in weighted])

    count = sum(u.rows * (u.rows + 1) // 2 if u.symmetric else u.rows * u.columns for u in unknowns)
    zero, units = np.zeros(count), np.eye(count)
    constant = symmetric(zero)
    slopes = np.transpose([packed(symmetric(unit)) - packed(constant) for unit in units])
    costs = np.array([cost(*_arrange(unknowns, numbers)) for numbers in (zero, *units)])
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    found = clarabel.DefaultSolver(
        csc_array((count, count)),
        costs[1:] - costs[0],
        csc_array(slopes),
        packed([-matrix - MARGIN * np.eye(len(matrix)) for matrix in constant]),
        [clarabel.PSDTriangleConeT(len(matrix)) for matrix in constant],
        settings,
    ).solve()
    if str(found.status) not in ("Solved", "AlmostSolved", "MaxIterations"):
        return None
    holds = all(np.linalg.eigvalsh(matrix).max() < 0 for matrix in symmetric(found.x))
    return _arrange(unknowns, found.x) if holds else None


def _arrange(unknowns: Sequence[Unknown], numbers: Any) -> list[Any]:
    """Deal the solver's numbers out to the unknowns."""
    import numpy as np

    remaining, matrices = iter(numbers), []
    for rows, columns, symmetric in unknowns:
        matrix = np.zeros((rows, columns))
        for row in range(rows):
            for column in range(row if symmetric else 0, columns):
                matrix[row, column] = next(remaining)
        matrices.append(matrix + np.triu(matrix, 1).T if symmetric else matrix)
    return matrices
