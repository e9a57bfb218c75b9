"""The case keys of `rotor`."""

from typing import ClassVar, Literal

from pydantic import Field

from windftc.core.part import Channel
from windftc.core.signals import ALL_PLACES, BLADES, ROOT_SENSORS, ROTOR_BLADES
from windftc.diagnosis.settings import DiagnoserSettings

BLADE_PLACES = ALL_PLACES[ROTOR_BLADES : ROTOR_BLADES + BLADES]
ROOT_PLACES = ALL_PLACES[ROOT_SENSORS : ROOT_SENSORS + BLADES]
ACCELEROMETERS = ("fore-aft acceleration", "sideways acceleration")
# What ends the channels' names for each place.
SUFFIXES = dict(
    zip(
        ALL_PLACES[ROTOR_BLADES:],
        ("1", "2", "3", "M1", "M2", "M3", "R", "Z", "FA", "SS", "Q", "P", "W", "Y"),
        strict=True,
    )
)
# The label of the estimate that sizes each verdict.
SIZES = {
    "pitch_misalignment": "Misalignment",
    "added_mass": "Added mass",
    "rough_blade": "Lost lift",
    "imbalance": "Once per revolution",
    "sensor_scaled": "Gain error",
    "sensor_offset": "Offset",
    "sensor_drift": "Offset",
}


class RotorSettings(DiagnoserSettings):
    """Finds a misaligned, heavy or rough blade and failed load sensors, from the loads of each
    revolution."""

    prefix: ClassVar[str] = "Rt"

    kind: Literal["rotor"] = "rotor"
    root_moments: bool = Field(
        default=True,
        description="false if not measured: the tower then shows an imbalance, but not its kind",
    )
    yaw_drive: bool = Field(
        default=True, description="false if the nacelle's angle is not measured"
    )

    @property
    def watched(self) -> tuple[str, ...]:
        rotor = (*BLADE_PLACES, *ROOT_PLACES, "azimuth") if self.root_moments else ("rotor",)
        yaw = ("yaw drive",) if self.yaw_drive else ()
        return (*rotor, *ACCELEROMETERS, "generator torque", "power", "wind", *yaw)

    @property
    def fits_its_step(self) -> bool:
        return True

    @property
    def reads_moments(self) -> bool:
        return self.root_moments

    @property
    def status_channel(self) -> str:
        return f"{self.prefix}Status"

    def verdict_channels(self) -> dict[str, str]:
        # A name has at most ten characters.
        return {place: f"RtVd{SUFFIXES[place]}" for place in self.watched}

    def place_of(self, target: str, verdict: str) -> str | None:
        if target in BLADE_PLACES and not self.root_moments:
            return "rotor"
        if target in ACCELEROMETERS and verdict == "sensor_scaled":
            return None  # nothing else measures the size of the tower's motion
        return super().place_of(target, verdict)

    def size_channel(self, target: str, verdict: str) -> Channel | None:
        estimates = self.estimate_channels(target)
        if verdict in ("sensor_offset", "sensor_drift") and "Error" in estimates:
            return estimates["Error"]
        return estimates.get(SIZES.get(verdict, ""))

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        if target in BLADE_PLACES:
            return {
                "Misalignment": (f"RtPitch{target[-1]}", "deg"),
                "Added mass": (f"RtMass{target[-1]}", "%"),
                "Lost lift": (f"RtLift{target[-1]}", "%"),
            }
        if target in ROOT_PLACES:
            return {
                "Gain error": (f"RtGain{target[-1]}", "%"),
                "Offset": (f"RtOffset{target[-1]}", "kN-m"),
            }
        if target == "rotor":
            return {"Once per revolution": ("RtShaking", "m/s^2")}
        units = dict.fromkeys(ACCELEROMETERS, "m/s^2")
        units |= {"azimuth": "deg", "generator torque": "kN-m", "power": "kW", "wind": "m/s"}
        return {"Error": (f"RtError{SUFFIXES[target]}", units[target])} if target in units else {}
