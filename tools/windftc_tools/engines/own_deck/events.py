"""Refuses what a deck, or a wrapped ROSCO, would do to the turbine behind the controller's back.

Scoring knows only the case's faults. It would call such a run healthy, and its alarms false.
"""

import re
from pathlib import Path

from windftc.core.errors import CaseError
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.own_deck import LIBRARY

NO_BRAKE = 0  # HSSBrMode
OFFSET_FAULT, STUCK_FAULT = 1, 2  # PF_Mode
ROSCO_WORD = re.compile(r"""[^\s,!;'"]+""")
UNSCORED = "which windftc would score as a healthy turbine"


def check_timed_events(servo: InputFile, duration: float) -> None:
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
