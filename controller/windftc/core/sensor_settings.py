"""The case keys of the sensors, and of what diagnosis and tolerance assume of them."""

from typing import Any, Self

from pydantic import Field, model_validator

from windftc.core.settings import BadKey, Settings
from windftc.core.signals import BLADES
from windftc.core.units import DEGREE

ZeroError = float | tuple[float, ...]
LIKE_SPEED = "The keys of `rotor_speed`"


class Timing(Settings):
    """What any sensor does to its signal in time."""

    delay: float = Field(default=0.0, ge=0, le=1, description="Delay of the reading, s")
    averaging: float = Field(
        default=0.0, ge=0, le=1, description="The reading is the mean over this time, s"
    )
    correlation_time: float = Field(
        default=0.0,
        ge=0,
        description="Time over which the Gaussian noise is correlated, s; 0 is white noise",
    )

    @property
    def is_perfect(self) -> bool:
        return not any(getattr(self, key) for key in type(self).model_fields)

    def _check_errors(self, noise: float, bound: float, zero: ZeroError, suffix: str) -> None:
        if self.correlation_time and (bound or not noise):
            cause = f"colours Gaussian noise alone. Set noise{suffix}, and no bound{suffix}."
            raise BadKey(("correlation_time",), cause)
        if not isinstance(zero, tuple) and zero < 0:
            cause = f"a number is a bound, and cannot be negative. For the error, write [{zero:g}]."
            raise BadKey((f"zero_error{suffix}",), cause)


class NoiseSettings(Timing):
    """A sensor, in its signal's SI unit. Gaussian and uniform noise add."""

    noise: float = Field(default=0.0, ge=0, description="Standard deviation of Gaussian noise")
    bound: float = Field(default=0.0, ge=0, description="Bound of uniform noise")
    resolution: float = Field(default=0.0, ge=0, description="The step of its readings")
    zero_error: ZeroError = Field(
        default=0.0,
        description="A constant error: the bound to draw it within, or a list of the errors",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_errors(self.noise, self.bound, self.zero_error, "")
        return self


class WindSensorSettings(NoiseSettings):
    """The anemometer."""

    bias: float = Field(default=0.0, description="Its mean error, m/s")


class AngleNoiseSettings(Timing):
    """A sensor of an angle. Gaussian and uniform noise add."""

    noise_deg: float = Field(default=0.0, ge=0, description="Standard deviation of Gaussian noise")
    bound_deg: float = Field(default=0.0, ge=0, description="Bound of uniform noise")
    resolution_deg: float = Field(default=0.0, ge=0, description="The step of its readings")
    zero_error_deg: ZeroError = Field(
        default=0.0,
        description="A constant error: the bound to draw it within, or a list of the errors",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_errors(self.noise_deg, self.bound_deg, self.zero_error_deg, "_deg")
        return self

    @property
    def noise(self) -> float:
        return self.noise_deg * DEGREE

    @property
    def bound(self) -> float:
        return self.bound_deg * DEGREE

    @property
    def resolution(self) -> float:
        return self.resolution_deg * DEGREE

    @property
    def zero_error(self) -> ZeroError:
        zero = self.zero_error_deg
        return tuple(error * DEGREE for error in zero) if isinstance(zero, tuple) else zero * DEGREE


AnySensor = NoiseSettings | AngleNoiseSettings


class Assumed(Settings):
    """A sensor's data sheet, where it differs from the sensor."""

    noise: float | None = Field(
        default=None,
        ge=0,
        description="What diagnosis is told; null tells it the real sensor's value",
    )
    bound: float | None = Field(
        default=None,
        ge=0,
        description="What diagnosis is told; null tells it the real sensor's value",
    )
    resolution: float | None = Field(
        default=None,
        ge=0,
        description="What diagnosis is told; null tells it the real sensor's value",
    )


class AssumedWind(Assumed):
    bias: float = Field(
        default=0.0,
        description="The bias that diagnosis is told, m/s; it is never told the real one",
    )


class AssumedAngle(Settings):
    noise_deg: float | None = Field(
        default=None,
        ge=0,
        description="What diagnosis is told; null tells it the real sensor's value",
    )
    bound_deg: float | None = Field(
        default=None,
        ge=0,
        description="What diagnosis is told; null tells it the real sensor's value",
    )
    resolution_deg: float | None = Field(
        default=None,
        ge=0,
        description="What diagnosis is told; null tells it the real sensor's value",
    )


class AssumedSensors(Settings):
    """What diagnosis and tolerance are told of the sensors."""

    pitch: AssumedAngle = Field(default_factory=AssumedAngle)
    rotor_speed: Assumed = Field(default_factory=Assumed)
    generator_speed: Assumed = Field(default_factory=Assumed, description=LIKE_SPEED)
    generator_torque: Assumed = Field(default_factory=Assumed, description=LIKE_SPEED)
    power: Assumed = Field(default_factory=Assumed, description=LIKE_SPEED)
    wind: AssumedWind = Field(default_factory=AssumedWind)


class SensorSettings(Settings):
    """The sensors and their errors."""

    duplicated: bool = Field(
        default=False, description="Two sensors on each pitch and speed; the laws use their mean"
    )
    pitch: AngleNoiseSettings = Field(default_factory=AngleNoiseSettings)
    rotor_speed: NoiseSettings = Field(default_factory=NoiseSettings)
    generator_speed: NoiseSettings = Field(default_factory=NoiseSettings, description=LIKE_SPEED)
    generator_torque: NoiseSettings = Field(default_factory=NoiseSettings, description=LIKE_SPEED)
    power: NoiseSettings = Field(default_factory=NoiseSettings, description=LIKE_SPEED)
    root_moment: NoiseSettings = Field(default_factory=NoiseSettings, description=LIKE_SPEED)
    acceleration: NoiseSettings = Field(default_factory=NoiseSettings, description=LIKE_SPEED)
    azimuth: AngleNoiseSettings = Field(
        default_factory=AngleNoiseSettings, description="The keys of `pitch`"
    )
    wind: WindSensorSettings = Field(default_factory=WindSensorSettings)
    assumed: AssumedSensors = Field(default_factory=AssumedSensors)

    @model_validator(mode="after")
    def _check_zero_errors(self) -> Self:
        counts = {"pitch": BLADES, "root_moment": BLADES, "acceleration": 2}
        for name, sensor in self._sensors().items():
            count = counts.get(name, 1)
            if isinstance(sensor.zero_error, tuple) and len(sensor.zero_error) != count:
                key = "zero_error" if isinstance(sensor, NoiseSettings) else "zero_error_deg"
                raise BadKey((name, key), f"give one bound, or a list of {count}.")
        return self

    def inexact(self) -> list[str]:
        return [name for name, sensor in self._sensors().items() if not sensor.is_perfect]

    def data_sheet(self) -> "SensorSettings":
        """Return the sensors as diagnosis is told of them: white noise and a resolution."""
        sheet: dict[str, Any] = {"duplicated": self.duplicated}
        for name, sensor in self._sensors().items():
            told = Assumed if isinstance(sensor, NoiseSettings) else AssumedAngle
            sheet[name] = {key: getattr(sensor, key) for key in told.model_fields}
        for name, assumed in self.assumed:
            sheet[name] |= assumed.model_dump(exclude_none=True)
        return SensorSettings.model_validate(sheet)

    def _sensors(self) -> dict[str, AnySensor]:
        return {name: block for name, block in self if isinstance(block, AnySensor)}


def error_bound(sensor: AnySensor) -> float:
    """Return the most that uniform noise and rounding add to a reading."""
    return sensor.bound + 0.5 * sensor.resolution
