"""Checks that a user's deck obeys the supervisor's brake and yaw drive, within the brake's rating.

Each refusal lists every input to change, so that the deck runs once they are all changed.
"""

from collections.abc import Iterator

from windftc.core.errors import CaseError, notify
from windftc.supervisor.machine import BRAKE_TIME
from windftc_tools.case.schema import Case
from windftc_tools.turbines.own_deck import LIBRARY, NO_BRAKE, OwnDeck

LOOSE_COUPLING = 1  # ModCoupling
RUNGE_KUTTA = 1  # ElastoDyn's Method
SAME_TIME = 0.1  # s; a brake that closes this much sooner or later stops the rotor alike


def check_supervision(deck: OwnDeck, case: Case) -> None:
    keys = case.supervision
    if keys is None:
        return
    needs = {
        "brake: 0": list(_for_brake(deck)) if keys.brake else [],
        "yaw_rate_deg_s: 0": list(for_yaw_control(deck)) if keys.yaw_rate_deg_s else [],
    }
    if changes := [change for found in needs.values() for change in found]:
        without = ", ".join(key for key, found in needs.items() if found)
        advice = f"Change these inputs, or do without by 'supervisor: {{{without}}}'."
        raise CaseError("\n".join([*map(str, changes), advice]))
    if not case.supervisor and 0 < (rated := deck.brake_share(case.ratings)) < keys.brake:
        raise deck.servo.error(
            "HSSBrTqF",
            f"the brake has {rated:g} of the rated torque, and a balanced safe_stop by itself asks "
            f"for {keys.brake:g}. Add 'supervisor: true', which takes the deck's brake.",
        )


def check_brake_runs(deck: OwnDeck, duration: float) -> None:
    """OpenFAST aborts over these whatever the controller does. The built-in engine does not."""
    mode = deck.servo.number("HSSBrMode")
    if mode == NO_BRAKE:
        return
    is_used = mode == LIBRARY or deck.servo.number("THSSBrDp") < duration
    if changes := list(_for_solver(deck, is_used)):
        advice = "Change these inputs, or set HSSBrMode to 0 and do without the brake."
        raise CaseError("\n".join([*map(str, changes), advice]))


def within_brake_rating(deck: OwnDeck, case: Case) -> Case:
    """ServoDyn applies whatever torque a library demands, so the case must keep to HSSBrTqF."""
    keys, servo = case.supervision, deck.servo
    if keys is None or not keys.brake:
        return case
    if abs(servo.number("HSSBrDT") - BRAKE_TIME) > SAME_TIME:
        notify(str(servo.error("HSSBrDT", f"the supervisor closes the brake in {BRAKE_TIME} s.")))
    rated = deck.brake_share(case.ratings)
    if not rated:
        cause = f"the brake has no rating, so it gets {keys.brake:g} of the rated torque."
        notify(str(servo.error("HSSBrTqF", cause)))
    elif rated < keys.brake and case.supervisor:
        cause = f"the brake has {rated:g} of the rated torque, so the run has that"
        notify(str(servo.error("HSSBrTqF", f"{cause}, and not supervisor.brake's {keys.brake:g}.")))
        return case.with_brake(rated)
    return case


def for_yaw_control(deck: OwnDeck) -> Iterator[CaseError]:
    servo = deck.servo
    if servo.number("YCMode") != LIBRARY:
        yield servo.error("YCMode", f"the deck would ignore yaw control. Set it to {LIBRARY}.")
    if servo.number("TYCOn"):
        yield servo.error("TYCOn", "the deck would put off yaw control. Set it to 0.")
    if not deck.structure.flag("YawDOF"):
        yield deck.structure.error("YawDOF", "the nacelle is locked. Set it to True.")
    if servo.number("YawSpr") <= 0:
        yield servo.error("YawSpr", "the yaw drive turns the nacelle by this spring. Give it one.")


def _for_brake(deck: OwnDeck) -> Iterator[CaseError]:
    if deck.servo.number("HSSBrMode") != LIBRARY:
        cause = f"the deck would ignore the shaft brake. Set it to {LIBRARY}."
        yield deck.servo.error("HSSBrMode", cause)
        yield from _for_solver(deck, is_used=True)


def _for_solver(deck: OwnDeck, is_used: bool) -> Iterator[CaseError]:
    main = deck.main
    if "ModCoupling" in main and main.number("ModCoupling") != LOOSE_COUPLING:
        cause = f"OpenFAST allows no brake under tight coupling. Set it to {LOOSE_COUPLING}."
        if main.number("CompSub") or main.number("CompElast") != 1:
            cause += " SubDyn and BeamDyn may then need a shorter DT."
        yield main.error("ModCoupling", cause)
    if is_used and deck.structure.number("Method") == RUNGE_KUTTA:
        yield deck.structure.error("Method", "OpenFAST allows no brake with RK4. Set it to 3.")
