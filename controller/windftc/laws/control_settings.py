"""The case keys that choose the laws."""

from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import Field, SerializeAsAny, field_serializer, model_validator

from windftc.core.settings import BadKey, Idle, Settings, one_of
from windftc.laws import PITCH_LAWS, TORQUE_LAWS
from windftc.laws.baseline_torque_settings import BaselineTorqueSettings
from windftc.laws.gspi_settings import GspiSettings
from windftc.laws.hysteresis_settings import HysteresisSettings
from windftc.laws.ipc_settings import IpcSettings
from windftc.laws.production.settings import ProductionSettings
from windftc.laws.settings import PitchSettings, TorqueSettings

PitchLawChoice = Annotated[SerializeAsAny[PitchSettings], one_of(PITCH_LAWS)]
TorqueLawChoice = Annotated[SerializeAsAny[TorqueSettings], one_of(TORQUE_LAWS)]

UNFILTERED = {"benchmark_pi", "benchmark", "python", "discon", "serial"}


class LawSettings(Settings):
    """Our own control laws."""

    pitch: PitchLawChoice = Field(default_factory=GspiSettings, description="The pitch law")
    torque: TorqueLawChoice = Field(
        default_factory=BaselineTorqueSettings, description="The torque law"
    )
    speed_filter_hz: float = Field(
        default=0.25, gt=0, description="Corner of the low-pass filter on the generator's speed"
    )
    production: ProductionSettings | None = Field(
        default=None, description="The production controller, for both laws: true, or its keys"
    )
    ipc: IpcSettings | None = Field(
        default=None, description="Individual pitch control: true, false, or its keys"
    )
    hysteresis: HysteresisSettings | None = Field(
        default=None, description="Saturation avoidance: true, false, or its keys"
    )

    @field_serializer("ipc", "hysteresis")
    def _false_when_off(self, part: Settings | None) -> Any:
        return False if part is None else part.model_dump()

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        if self.torque.kind == "mpc" and self.pitch.kind != "mpc":
            raise BadKey(("torque",), "mpc plans the torque with the pitch. Set 'pitch: mpc' too.")
        for slot, law in (("pitch", self.pitch), ("torque", self.torque)):
            if self.production and law.kind != "production":
                cause = (
                    "the production controller sets both the pitch and the torque. For another "
                    f"law, replace the whole block, as in 'control: {{{slot}: {law.kind}}}'."
                )
                raise BadKey((slot,), cause)
            if law.kind == "production" and not self.production:
                raise BadKey((slot,), "it sets both laws. Write 'control: production'.")
        return self

    def idle_keys(self) -> Iterable[Idle]:
        if self.pitch.kind == "mpc" and self.torque.kind != "mpc":
            keys = "pitch.power_weight pitch.torque_rate_weight"
            yield Idle(keys, "torque", "the MPC does not plan the torque")
        if self.production:
            yield Idle("speed_filter_hz", "production", "it has filters of its own")
        if {self.pitch.kind, self.torque.kind} <= UNFILTERED:
            yield Idle("speed_filter_hz", "pitch", "neither law reads the filtered speed")
