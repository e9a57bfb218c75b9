"""Refuses what a deck, or a wrapped ROSCO, would do to the turbine behind the controller's back.

Scoring knows only the case's faults. It would call such a run healthy, and its alarms false.
"""

import math
import re
from pathlib import Path

from windftc.core.errors import CaseError, notify
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.tables import as_number, rows_under
from windftc_tools.turbines.own_deck import LIBRARY, MOORDYN, NO_BRAKE, OwnDeck

PRESCRIBED_FORCE = {3: 4, 4: 4, 5: 6}  # StC_DOF_MODE, by release
OFFSET_FAULT, STUCK_FAULT = 1, 2  # PF_Mode
ROSCO_WORD = re.compile(r"""[^\s,!;'"]+""")
UNSCORED = "which windftc would score as a healthy turbine"


def check_timed_events(deck: OwnDeck, duration: float) -> None:
    _check_manoeuvres(deck.servo, duration)
    if deck.main.number("CompMooring") == MOORDYN:
        _check_line_failures(InputFile(deck.main.file("MooringFile")), duration)
    _tell_of_prescribed_forces(deck)


def _check_manoeuvres(servo: InputFile, duration: float) -> None:
    def refuse_within_run(name: str, event: str, instead: str = "") -> None:
        if (time := servo.number(name)) <= duration:
            raise servo.error(
                name,
                f"the deck {event} at {time:g} s, {UNSCORED}. Set it beyond the case's duration of "
                f"{duration:g} s.{instead and f' For such an event, give the case {instead}.'}",
            )

    for name, what in (("TPCOn", "ignores the pitch demand"), ("TimGenOn", "has no generator")):
        is_used = name == "TPCOn" or servo.flag("GenTiStr")
        if is_used and (time := servo.number(name)) > 0:
            raise servo.error(name, f"the deck {what} until {time:g} s, {UNSCORED}. Set it to 0.")
    for name, what in (("GenTiStr", "starts by its speed"), ("GenTiStp", "stops at zero power")):
        if not servo.flag(name):
            cause = f"the generator {what}, whatever the controller demands. Set it to True."
            raise servo.error(name, cause)
    for blade in (1, 2, 3):
        faults = "the fault pitch_runaway or stuck_blade"
        refuse_within_run(f"TPitManS({blade})", f"takes over the pitch of blade {blade}", faults)
    refuse_within_run("TimGenOf", "turns the generator off", "the fault grid_loss")
    refuse_within_run("TYawManS", "takes over the yaw")
    if servo.number("HSSBrMode") not in (NO_BRAKE, LIBRARY):
        refuse_within_run("THSSBrDp", "applies the brake")


def _check_line_failures(file: InputFile, duration: float) -> None:
    """A row of MoorDyn's FAILURE table ends with a time and a tension, of which 0 means never."""
    for line, row in rows_under(file, "FAILURE"):
        time, tension = map(as_number, ["", *" ".join(row).replace(",", " ").split()][-2:])
        if math.isnan(time + tension):
            cause = "a row should end with its time and its tension."
        elif time and time <= duration:
            cause = f"the deck breaks a mooring line at {time:g} s, {UNSCORED}. Remove this row, "
            cause += f"or set its time beyond the case's duration of {duration:g} s."
        elif tension:
            cause = f"the deck breaks a mooring line at a tension of {tension:g} N, {UNSCORED}. "
            cause += "Remove this row, or set its tension to 0."
        else:
            continue
        raise CaseError(f"{file.origin(line)}: FAILURE: {cause}")


def _tell_of_prescribed_forces(deck: OwnDeck) -> None:
    """Such a force may be weather as well as a fault, so it is not refused."""
    servo = deck.servo
    for place in "BNTS":
        count = int(servo.number(f"Num{place}StC"))
        for name in servo.texts(f"{place}StCfiles")[:count] if count else ():
            if not (path := servo.path.parent / name).is_file():
                continue  # each engine says why it cannot run this
            file = InputFile(path)
            if file.number("StC_DOF_MODE") == PRESCRIBED_FORCE[deck.release]:
                cause = "the deck prescribes a force over time. Scoring does not know of it, and "
                notify(str(file.error("StC_DOF_MODE", f"{cause}calls an alarm on it false.")))


def check_rosco_faults(path: Path, duration: float) -> None:
    """`path` is the input of a library that sets the pitch. Another's has no PF_Mode."""
    lines = [ROSCO_WORD.findall(line) for line in path.read_text("latin-1").splitlines()]
    line, modes = _rosco_values(lines, "PF_Mode", 1)
    if modes == [OFFSET_FAULT]:
        offsets = _rosco_values(lines, "PF_Offsets", 3)[1]
        event, fault, acts = "offsets a blade", "pitch_bias", any(offsets) or not offsets
    elif modes == [STUCK_FAULT]:
        times = _rosco_values(lines, "PF_TimeStuck", 3)[1]
        event, fault, acts = "makes a blade stick", "stuck_blade", min(times, default=0) < duration
    else:
        return
    if acts:
        raise CaseError(
            f"{path}, line {line}: PF_Mode: ROSCO {event}, {UNSCORED}. Set it to 0, and give the "
            f"case the fault {fault}."
        )


def _rosco_values(lines: list[list[str]], name: str, count: int) -> tuple[int, list[float]]:
    """Return an input's line and numbers. As in ROSCO, the last line with its name counts."""
    for number, words in reversed(list(enumerate(lines, start=1))):
        if len(words) > count and words[count].lower() == name.lower():
            try:
                return number, [float(word.lower().replace("d", "e")) for word in words[:count]]
            except ValueError:
                break  # ROSCO refuses it
    return 0, []
