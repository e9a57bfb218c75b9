"""Checks that a user's deck obeys the supervisor's brake and yaw drive."""

from windftc_tools.case.schema import Case
from windftc_tools.turbines.own_deck import LIBRARY, OwnDeck, require


def check_supervision(deck: OwnDeck, case: Case) -> None:
    keys = case.supervision
    if keys is None:
        return
    if keys.brake:
        reason = "the deck would ignore the shaft brake, which 'supervisor: {brake: 0}' leaves out"
        require(deck.servo, "HSSBrMode", [LIBRARY], reason)
    if keys.yaw_rate_deg_s:
        without = "which 'supervisor: {yaw_rate_deg_s: 0}' leaves out"
        require(deck.servo, "YCMode", [LIBRARY], f"the deck would ignore yaw control, {without}")
        require(deck.servo, "TYCOn", [0], f"the deck would put off yaw control, {without}")
        if not deck.structure.flag("YawDOF"):
            cause = f"the nacelle is locked against yaw control, {without}. Set it to True."
            raise deck.structure.error("YawDOF", cause)
