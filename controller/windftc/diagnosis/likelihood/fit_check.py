"""Tells a data sheet that does not fit from a fault."""

from typing import ClassVar, Final

from windftc.core.part import Part
from windftc.core.signals import BLADES
from windftc.diagnosis.base import HEALTHY, SLOW_ACTUATOR, UNKNOWN, Finding
from windftc.diagnosis.likelihood.blade import BladeTest

AT_ONCE: Final = 2.0  # s after the models have settled
EARLY: Final = 60.0  # s; a later alarm counts as a fault's, whatever came before it
MEMORY: Final = 1200.0  # s, of the count of alarms that went away without a name
RESTLESS: Final = 1.5  # such alarms, which put a blade at odds with the data sheet
STORM: Final = 2.5  # such alarms on each of two blades, which need no third


class FitCheck(Part):
    """A fault begins on a blade that fitted before. A wrong data sheet never fits any.

    So the data sheet is given up if all three blades raise an alarm before they have once been seen
    to fit it, or if nameless alarms keep coming and going on two of them. Those of a blade that has
    been seen to slow down are its fault's, and do not count.
    """

    state: ClassVar[tuple[str, ...]] = (
        "time",
        "verdicts",
        "at_once",
        "never_fitted",
        "nameless",
        "has_worsened",
        "has_failed",
    )

    def __init__(self, blades: list[BladeTest], step: float) -> None:
        self.blades = blades
        self.step = step
        self.keep = 1.0 - step / MEMORY
        self.time = 0.0
        self.verdicts = [HEALTHY] * BLADES
        self.at_once = [False] * BLADES
        self.never_fitted = [False] * BLADES
        self.nameless = [0.0] * BLADES
        self.has_worsened = [False] * BLADES
        self.has_failed = False

    def update(self, findings: list[Finding]) -> None:
        self.time += self.step
        for blade in range(BLADES):
            if self.nameless[blade] > 1e-3:
                self.nameless[blade] *= self.keep
            if findings[blade].verdict != self.verdicts[blade]:
                self._note(blade, findings[blade].verdict)

    def _note(self, blade: int, verdict: int) -> None:
        before, test = self.verdicts[blade], self.blades[blade]
        self.verdicts[blade] = verdict
        if before == HEALTHY and self.time < EARLY:
            self.at_once[blade] |= self.time < test.settling + AT_ONCE
            self.never_fitted[blade] |= test.is_unproven
        if verdict == SLOW_ACTUATOR and self.time > EARLY and test.has_changed():
            self.has_worsened[blade] = True
        is_nameless = before in (UNKNOWN, SLOW_ACTUATOR) and not self.has_worsened[blade]
        if verdict == HEALTHY and is_nameless:
            self.nameless[blade] += 1.0
        misfits = [self.never_fitted[b] and not self.blades[b].has_changed() for b in range(BLADES)]
        at_odds = [
            self.at_once[b] or misfits[b] or self.nameless[b] > RESTLESS for b in range(BLADES)
        ]
        self.has_failed = all(at_odds) or sorted(self.nameless)[1] > STORM
