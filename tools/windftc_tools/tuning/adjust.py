"""Changes the production controller's keys where its defaults do not suit a turbine."""

import cmath
import math
from collections.abc import Collection

from windftc.assembly import setup_for
from windftc.laws.production.design import MOST_DAMPER_LAG, Design
from windftc_tools.case.schema import Case
from windftc_tools.tuning.analysis import FIRST_GUESS, Analysis, analyse
from windftc_tools.tuning.margins import LEAST_MODULUS, Stability

# The factor of one move of each key, and the furthest that the key may go.
MOVES = {"bandwidth": (0.85, 0.4), "tower_damping": (0.7, 0.01), "platform_damping": (1.4, 0.6)}
MOST_MOVES = 10
LEAST_GAIN = 0.005  # of the modulus margin, for a move to be worth its cost in performance


def adjusted(case: Case, given: Collection[str]) -> tuple[dict[str, tuple[float, str]], Analysis]:
    """Return the new value of each changed key with the reason, and the analysis with them.

    While the pitch loop is poor, it makes the move that helps the worst winds most. It leaves alone
    the keys that the user has `given`.
    """
    keys, changes = case.control.production, {}
    if keys is None:
        return {}, analyse(case)
    if "tower_damping" not in given and keys.tower_damping and _is_tower_beyond_reach(case):
        changes["tower_damping"] = (0.0, "the pitch actuator is too slow to damp the tower")
        case = _with(case, "tower_damping", 0.0)
    found = analyse(case)
    poor = sorted((point for point in found.points if _is_poor(point)), key=_margin)
    if not poor:
        return changes, found
    winds = {poor[0].steady.wind, min(point.steady.wind for point in poor)}
    why = f"for the pitch loop's margins at {poor[0].steady.wind:g} m/s"
    best, start = _margin(poor[0]), case
    for _ in range(MOST_MOVES):
        trials = {move: _least_margin(_with(case, *move), winds) for move in _moves(case, given)}
        move = max(trials, key=lambda move: trials[move], default=None)
        if move is None or trials[move] < best + LEAST_GAIN * (best > 0):
            break
        changes[move[0]] = (move[1], f"changed from {getattr(keys, move[0]):g}, {why}")
        case, best = _with(case, *move), trials[move]
        if best >= LEAST_MODULUS:
            break
    return changes, found if case is start else analyse(case)


def _moves(case: Case, given: Collection[str]) -> list[tuple[str, float]]:
    assert case.model is not None
    moves = []
    for key, (factor, furthest) in MOVES.items():
        value = float(f"{factor * getattr(case.control.production, key):.2g}")
        acts = value > 0 and (key != "platform_damping" or case.model.platform is not None)
        if acts and key not in given and (value <= furthest if factor > 1 else value >= furthest):
            moves.append((key, value))
    return moves


def _with(case: Case, key: str, value: float) -> Case:
    assert case.control.production is not None
    keys = case.control.production.model_copy(update={key: value})
    return case.model_copy(update={"control": case.control.model_copy(update={"production": keys})})


def _is_poor(point: Stability) -> bool:
    return _margin(point) < LEAST_MODULUS


def _margin(point: Stability) -> float:
    """Return the pitch loop's modulus margin, or else a negative number: the rate of growth."""
    if point.growth is not None:
        return -point.growth.real
    return point.loops["pitch"].modulus if "pitch" in point.loops else 1.0


def _least_margin(case: Case, winds: set[float]) -> float:
    found = analyse(case, winds)
    return -math.inf if found.unsettled else min(map(_margin, found.points))


def _is_tower_beyond_reach(case: Case) -> bool:
    assert case.model is not None
    design = Design(FIRST_GUESS, setup_for(case, case.time_step), case.model)
    return -cmath.phase(design.actuator(case.model.tower.frequency)) % math.tau >= MOST_DAMPER_LAG
