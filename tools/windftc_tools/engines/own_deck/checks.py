"""What is checked of a user's deck before it runs."""

import math

from windftc_tools.case.schema import Case
from windftc_tools.engines.own_deck.events import check_timed_events
from windftc_tools.engines.own_deck.supervision import check_supervision
from windftc_tools.engines.own_deck.wind import check_wind
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.own_deck import BEAMDYN, LIBRARY, STATED_TWICE, OwnDeck, require

UNNOTICED_LAG = 1e-3  # s
MODULE_FILES = {
    "CompAero": "AeroFile",
    "CompSeaSt": "SeaStFile",
    "CompHydro": "HydroFile",
    "CompSub": "SubFile",
    "CompMooring": "MooringFile",
    "CompIce": "IceFile",
    "CompSoil": "SoilFile",
}


def check_deck(deck: OwnDeck, case: Case) -> None:
    for switch, name in MODULE_FILES.items():
        if switch in deck.main and deck.main.number(switch) > 0:
            deck.main.file(name)
    require(deck.structure, "NumBl", [3], "windftc needs three blades")
    require(deck.servo, "PCMode", [LIBRARY], "the library's pitch would be ignored")
    require(deck.servo, "VSContrl", [LIBRARY], "the library's torque would be ignored")
    if not case.actuators.passes_through:
        _check_single_actuator(deck)
    if case.control.serial and deck.main.number("ChkptTime") < case.duration:
        cause = "a checkpoint cannot hold the state of a board. Set it above the duration."
        raise deck.main.error("ChkptTime", cause)
    _check_agreement(deck, case)
    check_timed_events(deck, case.duration)
    check_supervision(deck, case)
    check_wind(deck, case)


def actuator_input(deck: OwnDeck) -> tuple[InputFile, str, str] | None:
    """Find an input that makes the blades lag their demand: its file, name and neutral value."""
    switches = [(deck.structure, "PitchDOF"), (deck.servo, "DLL_Ramp")]
    if deck.main.number("CompElast") == BEAMDYN:  # which had the actuator before 5.0
        blades = (deck.main.file(f"BDBldFile({blade})") for blade in (1, 2, 3))
        switches += [(InputFile(path), "UsePitchAct") for path in dict.fromkeys(blades)]
    for file, name in switches:
        if name in file and file.flag(name):
            return file, name, "False"
    if 2 * math.pi * deck.servo.number("BPCutoff") * UNNOTICED_LAG < 1:
        return deck.servo, "BPCutoff", "9999.9"
    return None


def _check_single_actuator(deck: OwnDeck) -> None:
    if found := actuator_input(deck):
        file, name, neutral = found
        cause = "with windftc's actuators the lag would count twice"
        raise file.error(name, f"{cause}. Set it to {neutral}, or set 'actuators: host'.")


def _check_agreement(deck: OwnDeck, case: Case) -> None:
    for (block, key), (module, name, _) in STATED_TWICE.items():
        value = getattr(getattr(case, block), key)
        if not math.isclose(value, deck.stated(block, key), rel_tol=1e-3):
            cause = f"the case has {block}.{key}: {value:g}. Remove that key, or make them agree."
            raise getattr(deck, module).error(name, cause)
    step = deck.servo_step
    if step <= 0 or not math.isclose(round(case.time_step / step) * step, case.time_step):
        cause = f"the case's time_step, {case.time_step:g} s, must be a whole multiple of it."
        raise (deck.main if step == deck.main.number("DT") else deck.servo).error("DT", cause)
