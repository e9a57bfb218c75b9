"""The control stage of a case with `control: production`."""

from typing import ClassVar

from windftc.core.part import Channel
from windftc.core.signals import Demands, Signals
from windftc.core.units import DEGREE
from windftc.laws.control import Control
from windftc.laws.control_settings import LawSettings
from windftc.laws.production.design import Design
from windftc.laws.production.step import Production
from windftc.laws.relay import Relay


class ProductionControl(Control):
    """`Production` takes the place of both laws. IPC and the limits stay."""

    state: ClassVar[tuple[str, ...]] = ("loop", "hysteresis", "ipc", "production")

    def __init__(self, laws: LawSettings, plan: Design, measured: Signals) -> None:
        setup = plan.setup
        super().__init__(laws, setup, measured)
        self.production = Production(plan, setup.step)
        self.pitch_law = self.pitch_relay = Relay(laws.pitch, setup)
        self.torque_law = self.torque_relay = Relay(laws.torque, setup)

    def start(self) -> None:
        self.production.start(self.loop)
        self.torque_relay.value = self.production.torque
        super().start()

    def resume(self) -> None:
        self.production.start(self.loop)
        super().resume()

    def update(self) -> Demands:
        self.production.update(self.loop)
        self.pitch_relay.value = self.production.pitch
        self.torque_relay.value = self.production.torque
        return super().update()

    def channels(self) -> list[Channel]:
        return [*super().channels(), ("WindEst", "m/s"), ("PitchMin", "deg")]

    def log(self, values: list[float]) -> None:
        super().log(values)
        values.append(self.production.wind.wind)
        values.append(self.production.shaver.pitch / DEGREE)
