"""Keeps the sensors that `rotor` has found faulty away from the laws."""

from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import (
    AZIMUTH,
    BLADES,
    FORE_AFT,
    ROOT_SENSORS,
    SIDEWAYS,
    Signals,
    clamp,
)
from windftc.diagnosis.joint import JointDiagnosis

FADE_TIME: Final = 5.0  # s, for individual pitch control to go or to return


def rebuilt(moments: list[float], blade: int) -> list[float]:
    """Return the moments with the mean of the other two in one blade's place.

    IPC then evens out those two, and turns all three blades for it. To rebuild the blade's own
    cyclic part with notches gave more fatigue, since gusts near once per revolution leak into it.
    """
    mended = list(moments)  # the sensors keep their readings, for the log
    mended[blade] = 0.5 * (moments[(blade + 1) % BLADES] + moments[(blade + 2) % BLADES])
    return mended


class LoadSensors(Part):
    """One failed root sensor is rebuilt. With two, or with no azimuth, IPC fades out.

    A failed accelerometer reads 0, which drops its feedback.
    """

    state: ClassVar[tuple[str, ...]] = ("trust",)

    def __init__(self, diagnosis: JointDiagnosis, nominal: Nominal) -> None:
        self.diagnosis = diagnosis
        self.fade = nominal.step / FADE_TIME
        self.trust = 1.0

    def mend(self, measured: Signals) -> None:
        failed = [blade for blade in range(BLADES) if self._drops(ROOT_SENSORS + blade, measured)]
        if len(failed) == 1:
            measured.out_of_plane_moment = rebuilt(measured.out_of_plane_moment, failed[0])
            measured.in_plane_moment = rebuilt(measured.in_plane_moment, failed[0])
        is_lost = self._drops(AZIMUTH, measured) or len(failed) > 1
        self.trust = clamp(self.trust + (-self.fade if is_lost else self.fade), 0.0, 1.0)
        measured.trust_in_loads = self.trust
        measured.has_fore_aft = not self._drops(FORE_AFT, measured)
        if not measured.has_fore_aft:
            measured.fore_aft_acceleration = 0.0
        if self._drops(SIDEWAYS, measured):
            measured.sideways_acceleration = 0.0

    def _drops(self, place: int, measured: Signals) -> bool:
        measured.is_mended[place] = self.diagnosis.has_failed(place)
        return measured.is_mended[place]
