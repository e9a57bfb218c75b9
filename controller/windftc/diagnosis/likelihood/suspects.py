"""Finds the component that explains a set of conflicts (Reiter, 1987).

A conflict is a list of components, of which at least one is faulty.
"""

from typing import Final

from windftc.diagnosis.likelihood.parity import SURE, Relation

LEAD: Final = 9.0  # in mean square: a relation that moves a third as much clears its components


def unexplained(conflicts: list[list[int]], faulty: list[int]) -> list[list[int]]:
    return [conflict for conflict in conflicts if not _shares(conflict, faulty)]


def suspects(conflicts: list[list[int]]) -> list[int]:
    """List the components that alone explain all the conflicts, or if none does, all in them."""
    named = sorted({component for conflict in conflicts for component in conflict})
    alone = [each for each in named if all(each in conflict for conflict in conflicts)]
    return alone or named


def likeliest(candidates: list[int], relations: list[Relation], faulty: list[int]) -> list[int]:
    """Narrow down the candidates for a fault that is too small to fail all of its relations.

    A fault moves all its relations alike, so the quietest of them bounds its size. A candidate
    goes if its bound is far below another's, which must stand clear of the noise.
    """
    usable = [relation for relation in relations if not _shares(relation.components, faulty)]
    quietest = [_quietest(candidate, usable) for candidate in candidates]
    largest = 0.0
    for relation in quietest:
        if relation is not None and relation.square.value > (SURE * relation.noise) ** 2:
            largest = max(largest, relation.square.value)
    return [
        candidate
        for candidate, relation in zip(candidates, quietest, strict=True)
        if relation is None or LEAD * relation.square.value >= largest
    ]


def _quietest(component: int, relations: list[Relation]) -> Relation | None:
    found: Relation | None = None
    for relation in relations:
        is_quieter = found is None or relation.square.value < found.square.value
        if component in relation.components and is_quieter:
            found = relation
    return found


def _shares(components: list[int], others: list[int]) -> bool:
    return any(component in others for component in components)
