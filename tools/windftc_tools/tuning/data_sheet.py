"""The figures that a deck cannot hold: given by the user, stated for ROSCO, or else assumed."""

import math
from collections.abc import Callable
from typing import NamedTuple

from windftc.case.file import CaseFile
from windftc.core.errors import CaseError
from windftc.core.hydraulics import HEALTHY_DAMPING, HEALTHY_FREQUENCY
from windftc.core.settings import Drivetrain, Limits, Ratings
from windftc.core.units import DEGREE, RPM
from windftc_tools.engines.own_deck.checks import actuator_input
from windftc_tools.engines.own_deck.supervision import for_yaw_control
from windftc_tools.tuning.draft import GIVEN, Draft
from windftc_tools.tuning.rosco_input import RoscoInput
from windftc_tools.turbines.deck.tables import as_number
from windftc_tools.turbines.own_deck import LIBRARY, OwnDeck

# It puts a question to the user, and returns the answer.
Ask = Callable[[str], str]

STEPS = (0.0125, 0.01)  # s; the controller takes the first that is a multiple of the deck's
SECOND_ORDER = 2  # ROSCO's PA_Mode
ASSUMED = "assumed: the 5 MW turbine's"


class Rating(NamedTuple):
    meaning: str
    unit: str
    rosco_name: str
    example: str


RATINGS = {
    "power": Rating("the rated electrical power", "W", "VS_RtPwr", "5.0e6"),
    "generator_speed": Rating("the generator's rated speed", "rad/s", "PC_RefSpd", "122.9"),
}
# Outside these a rating is in another unit. Real turbines have 150 to 600 W/m² and 55 to 110 m/s.
POWER_PER_AREA = (30.0, 2000.0)
TIP_SPEEDS = (25.0, 180.0)


def put_data_sheet(draft: Draft, deck: OwnDeck, given: CaseFile, ask: Ask | None) -> None:
    rosco = RoscoInput(deck)
    ratings = _put_ratings(draft, deck, rosco, given, ask)
    nrel = Ratings().generator_speed / Drivetrain().gear_ratio
    pace = min(ratings.generator_speed / deck.stated("drivetrain", "gear_ratio") / nrel, 1.0)
    _put_limits(draft, rosco, ratings, pace)
    _put_actuators(draft, deck, rosco, pace)
    draft.put("time_step", *_time_step(deck))
    _put_supervisor(draft, deck)
    least = rosco.get("VS_MinOMSpd")
    if least and 0 < least < ratings.generator_speed:
        draft.put("control.production.speed_min", least, f"rad/s; {rosco.source('VS_MinOMSpd')}")


def _put_ratings(
    draft: Draft, deck: OwnDeck, rosco: RoscoInput, given: CaseFile, ask: Ask | None
) -> Ratings:
    found, missing = {}, []
    for key, rating in RATINGS.items():
        text, source, origin = given.value_at(("ratings", key)), GIVEN, given.origin("ratings", key)
        if text is None and rosco.get(rating.rosco_name):
            text, source = rosco.get(rating.rosco_name), rosco.source(rating.rosco_name)
            origin = f"{rosco.path}: {rating.rosco_name}"
        if text is None and ask:
            text, origin = ask(f"What is {rating.meaning}, in {rating.unit}?"), "your answer"
        if text is None:
            missing.append(key)
            continue
        found[key] = as_number(str(text))
        if cause := _implausible(key, found[key], deck):
            raise CaseError(f"{origin}: ratings.{key}: {cause}")
        draft.put(f"ratings.{key}", found[key], f"{rating.unit}; {source}")
    if missing:
        wanted = " and ".join(f"{RATINGS[key].meaning} in {RATINGS[key].unit}" for key in missing)
        flags = " ".join(f"--set ratings.{key}={RATINGS[key].example}" for key in missing)
        raise CaseError(
            f"{deck.main.path}: a deck does not hold {wanted}, and this one names no input file of "
            f"ROSCO's that does. Add your own figures in the place of the 5 MW turbine's: {flags}"
        )
    efficiency = deck.stated("ratings", "efficiency")
    if not 0 < efficiency <= 1:
        raise deck.servo.error("GenEff", "should be above 0, and at most 100.")
    draft.put("ratings.efficiency", efficiency, "ServoDyn's GenEff")
    return Ratings(**found, efficiency=efficiency)


def _implausible(key: str, value: float, deck: OwnDeck) -> str | None:
    radius, ratio = (deck.stated("drivetrain", name) for name in ("rotor_radius", "gear_ratio"))
    if not value > 0:
        return f"should be a positive number, such as {RATINGS[key].example}."
    if key == "power":
        per_area = value / (math.pi * radius**2)
        is_usual = POWER_PER_AREA[0] < per_area < POWER_PER_AREA[1]
        return None if is_usual else f"that is {per_area:.3g} W for each m² of rotor. Give it in W."
    if TIP_SPEEDS[0] < (tip := value / ratio * radius) < TIP_SPEEDS[1]:
        return None
    return (
        f"the blade tips would move at {tip:.3g} m/s. Give the generator's speed in rad/s: with "
        f"this gearbox, {ratio * RPM:.5g} times the rotor's rpm."
    )


def _put_limits(draft: Draft, rosco: RoscoInput, ratings: Ratings, pace: float) -> None:
    nrel, torque = Limits(), ratings.torque / Ratings().torque
    limits = {  # ROSCO's name and its unit, the least that makes sense, and our assumption
        "pitch_min_deg": ("PC_FinePit", DEGREE, -5.001, nrel.pitch_min_deg, ""),
        "pitch_rate_deg_s": ("PC_MaxRat", DEGREE, 0.0, nrel.pitch_rate_deg_s * pace, "speed"),
        "torque_max": ("VS_MaxTq", 1.0, ratings.torque, nrel.torque_max * torque, "torque"),
        "torque_rate": ("VS_MaxRat", 1.0, 0.0, nrel.torque_rate * torque, "torque"),
    }
    for key, (name, unit, least, assumed, by) in limits.items():
        value = rosco.get(name)
        if value is not None and value / unit > least:
            value, note = value if unit == 1 else round(value / unit, 2), rosco.source(name)
        else:
            value, note = (
                float(f"{assumed:.4g}"),
                ASSUMED + f", scaled by the rotor's {by}" * bool(by),
            )
        shown = {"torque_max": "N·m; ", "torque_rate": "N·m/s; "}.get(key, "")
        draft.put(f"limits.{key}", value, shown + note)


def _put_actuators(draft: Draft, deck: OwnDeck, rosco: RoscoInput, pace: float) -> None:
    frequency, damping = rosco.get("PA_CornerFreq"), rosco.get("PA_Damping")
    if rosco.get("PA_Mode") == SECOND_ORDER and frequency and damping:
        notes = [rosco.source("PA_CornerFreq"), rosco.source("PA_Damping")]
    else:
        frequency, damping = round(HEALTHY_FREQUENCY * pace, 2), HEALTHY_DAMPING
        notes = [f"{ASSUMED}, scaled by the rotor's speed", ASSUMED]
    if found := actuator_input(deck):
        draft.put("actuators.kind", "host", f"the deck has its own, by {found[1]}")
    draft.put("actuators.natural_frequency", frequency, f"rad/s; {notes[0]}")
    draft.put("actuators.damping_ratio", damping, notes[1])


def _put_supervisor(draft: Draft, deck: OwnDeck) -> None:
    """Leave out what the deck would not obey."""
    if deck.servo.number("HSSBrMode") != LIBRARY:
        draft.put("supervisor.brake", 0, f"the deck's HSSBrMode is not {LIBRARY}")
    if any(for_yaw_control(deck)):
        note = f"yaw control needs YCMode {LIBRARY}, TYCOn 0, YawDOF and YawSpr"
        draft.put("supervisor.yaw_rate_deg_s", 0, note)
    draft.data.setdefault("supervisor", True)


def _time_step(deck: OwnDeck) -> tuple[float, str]:
    step = deck.servo_step
    if step <= 0:
        raise deck.main.error("DT", "should be greater than 0.")
    if stated := deck.servo.number("DLL_DT", default=0.0):
        return stated, "s; ServoDyn's DLL_DT"
    fitting = (each for each in STEPS if math.isclose(each, round(each / step) * step))
    return next(fitting, max(STEPS[0] // step, 1) * step), f"s; the deck's DT is {step:g}"
