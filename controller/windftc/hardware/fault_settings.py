"""The case keys of the faults."""

from typing import Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from windftc.core.hardware_settings import DRIVES
from windftc.core.settings import BadKey, PartSettings
from windftc.core.signals import BLADES
from windftc.core.units import DEGREE

# The sensors that only a turbine with blades and a tower has, and their blocks in `sensors`.
STRUCTURE_SENSORS = {
    "root_moment": "root_moment",
    "azimuth": "azimuth",
    "fore_aft_acceleration": "acceleration",
    "sideways_acceleration": "acceleration",
}
DUPLICATED_SENSORS = ("pitch", "rotor_speed", "generator_speed")
BLADE_SENSORS = ("pitch", "root_moment")
ANGLE_SENSORS = ("pitch", "azimuth")

# The keys of each size at which `windftc fmea` applies a kind. Its `--scale` multiplies a float,
# and leaves whole numbers and words alone. An `end` counts from the start.
Sizes = tuple[dict[str, Any], ...]


class Gain(float):
    """A size that is 1 when healthy, so that a scale raises it to a power."""


class Share(float):
    """A size as a share of the faulty signal's typical value."""


class FaultSettings(PartSettings):
    """Every fault rises from `start`, and has gone again at `end`."""

    moves_blade: ClassVar[bool] = False
    actuator_kinds: ClassVar[tuple[str, ...]] = ()  # on which it can act; none stands for all
    sizes: ClassVar[Sizes] = ({},)

    start: float = Field(default=0.0, ge=0, description="When the fault begins, s")
    end: float | None = Field(default=None, description="When it has gone, s; null for never")
    ramp: float = Field(
        default=0.0, ge=0, description="Time to rise after start, and to fall before end, s"
    )

    @model_validator(mode="after")
    def _check_times(self) -> Self:
        if self.end is not None and self.end <= self.start:
            raise BadKey(("end",), f"must be after the start, {self.start:g} s.")
        return self

    @property
    def target(self) -> str:
        """Name the place of the fault, as diagnosers name what they watch."""
        raise NotImplementedError

    @property
    def verdict(self) -> str:
        """Return the verdict that names this fault rightly."""
        return self.kind

    def parts(self) -> tuple["FaultSettings", ...]:
        """List the faults of one place each that this one consists of, the main one first."""
        return (self,)


class BladeFaultSettings(FaultSettings):
    """A fault of one pitch actuator."""

    moves_blade: ClassVar[bool] = True

    blade: int = Field(default=3, ge=1, le=BLADES, description="The blade")

    @property
    def target(self) -> str:
        return f"blade {self.blade}"


class ChangedDynamicsSettings(BladeFaultSettings):
    """The actuator's natural frequency and damping move toward the fault's published values.
    A `hydraulic` drive loses bulk modulus, pressure and flow, to about the same effect."""

    needs_actuator_dynamics: ClassVar[bool] = True
    actuator_kinds: ClassVar[tuple[str, ...]] = ("modelled", "hydraulic")
    sizes: ClassVar[Sizes] = ({"severity": 1.0},)

    kind: Literal["high_air_content", "pump_wear", "hydraulic_leakage"]
    severity: float = Field(default=1.0, ge=0, le=1, description="1 reaches the published values")


class BearingFrictionSettings(BladeFaultSettings):
    """The friction in a physical drive's pitch bearing rises. A ramp makes it gradual."""

    actuator_kinds: ClassVar[tuple[str, ...]] = DRIVES
    sizes: ClassVar[Sizes] = ({"factor": Gain(3)},)

    kind: Literal["bearing_friction"]
    factor: float = Field(
        default=2.5, ge=1, le=100, description="The factor on the healthy friction"
    )


class BacklashSettings(BladeFaultSettings):
    """The play between the drive and the blade grows. A ramp makes it gradual."""

    actuator_kinds: ClassVar[tuple[str, ...]] = ("modelled", *DRIVES)
    sizes: ClassVar[Sizes] = ({"backlash_deg": 1.0},)

    kind: Literal["backlash"]
    backlash_deg: float = Field(default=0.5, ge=0, le=10, description="Added to the free play")


class EffectivenessLossSettings(BladeFaultSettings):
    """The blade reaches only a fraction of its demand (Liu et al., eq. 4)."""

    sizes: ClassVar[Sizes] = ({"factor": Gain(0.8)}, {"factor": Gain(0.4)})

    kind: Literal["effectiveness_loss"]
    factor: float = Field(default=0.7, ge=0, le=1, description="The fraction that is left")


class StuckBladeSettings(BladeFaultSettings):
    """The blade sticks, and frees at the end (Tutivén, 2018, section 2.5.2)."""

    sizes: ClassVar[Sizes] = ({}, {"angle_deg": 0})

    kind: Literal["stuck_blade"]
    angle_deg: float | None = Field(
        default=None,
        ge=-5,
        le=90,
        description="It runs to this angle and stays; null for where it is",
    )


class PitchRunawaySettings(FaultSettings):
    """A blade runs to an end stop. If all do, the fault is in the demand that they share, and an
    emergency stop bypasses it."""

    sizes: ClassVar[Sizes] = ({"to": "fine"}, {"to": "feather"}, {"rate_deg_s": 0.5})

    kind: Literal["pitch_runaway"]
    blade: Literal[1, 2, 3, "all"] = Field(default=3, description="The blade")
    to: Literal["fine", "feather"] = Field(default="fine", description="The end stop")
    rate_deg_s: float | None = Field(
        default=None, gt=0, description="Its speed; null for limits.pitch_rate_deg_s"
    )

    moves_blade: ClassVar[bool] = True

    @field_validator("blade", mode="before")
    @classmethod
    def _read_number(cls, blade: Any) -> Any:
        return int(blade) if blade in ("1", "2", "3") else blade

    @property
    def target(self) -> str:
        return "all blades" if self.blade == "all" else f"blade {self.blade}"


class PitchBiasSettings(BladeFaultSettings):
    """The blade settles beside its demand."""

    sizes: ClassVar[Sizes] = ({"bias_deg": 1.0}, {"bias_deg": -3.0})

    kind: Literal["pitch_bias"]
    bias_deg: float = Field(default=1.0, description="Added to the demand")


class PitchCapSettings(BladeFaultSettings):
    """The blade cannot feather past an angle. A ramp moves the stop down from full feather."""

    sizes: ClassVar[Sizes] = ({"max_deg": 10},)

    kind: Literal["pitch_cap"]
    max_deg: float = Field(default=10.0, ge=0, le=90, description="The highest angle")


class ConverterFaultSettings(FaultSettings):
    """A fault of the converter."""

    @property
    def target(self) -> str:
        return "converter"


class ConverterOffsetSettings(ConverterFaultSettings):
    """The generator's torque has an offset (Blesa et al., 2014, fault 8)."""

    sizes: ClassVar[Sizes] = ({"offset": Share(0.05)}, {"offset": Share(-0.2)})

    kind: Literal["converter_offset"]
    offset: float = Field(default=2000.0, description="Added to the torque, N·m")


class SlowConverterSettings(ConverterFaultSettings):
    """The converter follows its demand more slowly (Taouil et al.)."""

    needs_actuator_dynamics: ClassVar[bool] = True
    actuator_kinds: ClassVar[tuple[str, ...]] = ("modelled", *DRIVES)
    sizes: ClassVar[Sizes] = ({"factor": Gain(0.1)},)

    kind: Literal["slow_converter"]
    factor: float = Field(
        default=0.1, gt=0, le=1, description="The fraction of the bandwidth that is left"
    )


class GridLossSettings(FaultSettings):
    """The grid fails, and the generator's torque is gone at once."""

    sizes: ClassVar[Sizes] = ({}, {"end": 2.0})

    kind: Literal["grid_loss"]

    @model_validator(mode="after")
    def _check_ramp(self) -> Self:
        if self.ramp:
            raise BadKey(("ramp",), "the grid fails at once. Remove this key.")
        return self

    @property
    def target(self) -> str:
        return "grid"


class DrivetrainLossSettings(FaultSettings):
    """The benchmark's drivetrain loses efficiency: its ninth fault. The engine applies it."""

    kind: Literal["drivetrain_loss"]
    efficiency: float = Field(
        default=0.92,
        gt=0,
        le=1,
        description="The faulty drivetrain's efficiency; the healthy one's is 0.97",
    )

    @property
    def target(self) -> str:
        return "drivetrain"

    def parts(self) -> tuple[FaultSettings, ...]:
        return ()


class SensorFaultSettings(FaultSettings):
    """A fault of one sensor. A blade's two root moments fail together."""

    sensor: Literal[
        "pitch",
        "rotor_speed",
        "generator_speed",
        "generator_torque",
        "power",
        "wind",
        "root_moment",
        "azimuth",
        "fore_aft_acceleration",
        "sideways_acceleration",
    ] = Field(default="pitch", description="The sensor")
    blade: int | None = Field(
        default=None, ge=1, le=BLADES, description="The blade of a pitch or root moment sensor"
    )
    number: int = Field(default=1, ge=1, le=2, description="Which of two duplicated sensors")

    @model_validator(mode="after")
    def _check_blade(self) -> Self:
        has_blade = self.sensor in BLADE_SENSORS
        if has_blade and self.blade is None:
            raise BadKey(("blade",), f"a {self.sensor} sensor needs its blade: 1, 2 or 3.")
        if not has_blade and self.blade is not None:
            raise BadKey(("blade",), f"the {self.sensor} sensor belongs to no blade.")
        if self.sensor not in DUPLICATED_SENSORS and self.number == 2:
            name = self.sensor.removeprefix("generator_")
            raise BadKey(("number",), f"there is only one {name} sensor.")
        return self

    @property
    def verdict(self) -> str:
        return self.kind if self.number == 1 else f"second_{self.kind}"

    @property
    def target(self) -> str:
        if self.sensor == "pitch":
            return f"blade {self.blade}"
        name = self.sensor.replace("fore_aft", "fore-aft").replace("_", " ")
        return f"{name} {self.blade}" if self.blade else name

    @property
    def reads_angle(self) -> bool:
        return self.sensor in ANGLE_SENSORS

    def _size(self, si_key: str, degree_key: str) -> float | None:
        """Return the fault's size in SI, from the one of two keys that suits the sensor."""
        right, wrong = (degree_key, si_key) if self.reads_angle else (si_key, degree_key)
        if getattr(self, wrong) is not None:
            raise BadKey((wrong,), f"the {self.sensor} sensor takes '{right}'.")
        size: float | None = getattr(self, right)
        return size * DEGREE if size is not None and self.reads_angle else size

    def _required_size(self, si_key: str, degree_key: str) -> float:
        size = self._size(si_key, degree_key)
        if size is None:
            key = degree_key if self.reads_angle else si_key
            raise BadKey((key,), "this key is required.")
        return size

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        self.size()
        return self

    def size(self) -> float | None:
        """Return the fault's size in SI."""
        raise NotImplementedError


class SensorStuckSettings(SensorFaultSettings):
    """The sensor holds one value, free of noise: its last reading, unless one is given."""

    sizes: ClassVar[Sizes] = ({}, {"value": Share(0)})

    kind: Literal["sensor_stuck"]
    value: float | None = Field(
        default=None, description="For any sensor but pitch and azimuth, in SI units"
    )
    value_deg: float | None = Field(default=None, description="For a pitch or azimuth sensor")

    def size(self) -> float | None:
        return self._size("value", "value_deg")


class SensorScaledSettings(SensorFaultSettings):
    """The sensor's gain is wrong (Blesa et al., 2014, faults 2 and 5)."""

    sizes: ClassVar[Sizes] = (
        *({"factor": Gain(0.9)}, {"factor": Gain(1.3)}),
        {"factor": Gain(0.7), "rotor_factor": Gain(0.7)},
    )

    kind: Literal["sensor_scaled"]
    factor: float = Field(default=1.2, description="The gain")
    rotor_factor: float | None = Field(
        default=None,
        description="With a generator speed sensor: the gain of the rotor's, which fails with it",
    )

    @model_validator(mode="after")
    def _check_rotor(self) -> Self:
        if self.rotor_factor is not None and self.sensor != "generator_speed":
            raise BadKey(("rotor_factor",), "goes with 'sensor: generator_speed' alone.")
        return self

    def parts(self) -> tuple[FaultSettings, ...]:
        rotor = {"sensor": "rotor_speed", "factor": self.rotor_factor, "rotor_factor": None}
        return (self,) if self.rotor_factor is None else (self, self.model_copy(update=rotor))

    def size(self) -> float:
        return self.factor


class SensorOffsetSettings(SensorFaultSettings):
    """The sensor reads a constant amount too much."""

    sizes: ClassVar[Sizes] = ({"offset": Share(0.1)}, {"offset": Share(-0.3)})

    kind: Literal["sensor_offset"]
    offset: float | None = Field(
        default=None, description="For any sensor but pitch and azimuth, in SI units"
    )
    offset_deg: float | None = Field(default=None, description="For a pitch or azimuth sensor")

    def size(self) -> float:
        return self._required_size("offset", "offset_deg")


class SensorDriftSettings(SensorFaultSettings):
    """The sensor's offset grows steadily from the start."""

    sizes: ClassVar[Sizes] = ({"rate": Share(0.001)}, {"rate": Share(-0.003)})

    kind: Literal["sensor_drift"]
    rate: float | None = Field(
        default=None, description="For any sensor but pitch and azimuth, in SI units per second"
    )
    rate_deg_s: float | None = Field(default=None, description="For a pitch or azimuth sensor")

    def size(self) -> float:
        return self._required_size("rate", "rate_deg_s")
