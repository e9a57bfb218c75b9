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
    goes if one of its relations is far below another candidate's bound, and its noise is too.
    """
    usable = [relation for relation in relations if not _shares(relation.components, faulty)]
    sets = [[each for each in usable if candidate in each.components] for candidate in candidates]
    size = max([0.0, *[min([each.square.value for each in own]) for own in sets if own]])
    return [
        candidate
        for candidate, own in zip(candidates, sets, strict=True)
        if not any(size > max(LEAD * each.square.value, (SURE * each.noise) ** 2) for each in own)
    ]


def _shares(components: list[int], others: list[int]) -> bool:
    return any(component in others for component in components)
