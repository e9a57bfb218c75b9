"""Trims the blades against an aerodynamic imbalance."""

from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Channel
from windftc.core.signals import BLADES, ROTOR_BLADES, Demands, Signals, clamp
from windftc.core.units import DEGREE
from windftc.diagnosis.base import ADDED_MASS, HEALTHY
from windftc.diagnosis.joint import JointDiagnosis
from windftc.tolerance.base import Compensator
from windftc.tolerance.rebalance_settings import RebalanceSettings

TRIM_RATE: Final = 0.05 * DEGREE  # per s; slow beside a revolution, so that nothing rings


class Rebalance(Compensator):
    """A blade's trim follows the opposite of its estimated misalignment.

    That estimate allows for the demands, with the trims and IPC's share in them. So it stands once
    the loads are even, and an error of its sensitivity dies away as under integral action. A blade
    cannot go below fine pitch, so there the other two are raised. Without an estimate the trims
    hold.
    """

    state: ClassVar[tuple[str, ...]] = ("trims",)

    def __init__(self, settings: RebalanceSettings, nominal: Nominal, diagnosis: JointDiagnosis):
        super().__init__(nominal, diagnosis)
        self.largest = settings.trim_max_deg * DEGREE
        self.pitch_min = nominal.limits.pitch_min
        self.trims = [0.0] * BLADES

    def observe(self, measured: Signals, last: Demands) -> None:
        travel, findings = TRIM_RATE * self.step, self.diagnosis.findings
        for diagnoser in self.diagnosis.diagnosers:
            angles = diagnoser.misalignment()
            if angles is None:
                continue
            for blade in range(BLADES):
                verdict, trim = findings[ROTOR_BLADES + blade].verdict, self.trims[blade]
                wanted = 0.0 if verdict in (HEALTHY, ADDED_MASS) else -angles[blade]
                wanted = clamp(wanted, -self.largest, self.largest)
                self.trims[blade] = clamp(wanted, trim - travel, trim + travel)

    def compensate(self, demands: Demands) -> None:
        lift = 0.0
        for blade in range(BLADES):
            lowest = min(self.pitch_min, demands.pitch[blade])
            demands.pitch[blade] += self.trims[blade]
            lift = max(lift, lowest - demands.pitch[blade])
        for blade in range(BLADES):
            demands.pitch[blade] += lift

    def channels(self) -> list[Channel]:
        return [(f"RbTrim{blade + 1}", "deg") for blade in range(BLADES)]

    def log(self, values: list[float]) -> None:
        for trim in self.trims:
            values.append(trim / DEGREE)
