"""The twelve residuals of Blesa et al. (2014), eq. 54."""

from typing import ClassVar

from windftc.core.description import Rotor, shipped_description
from windftc.core.filters import Smoother
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.rotor_table import RotorTable
from windftc.core.signals import BLADES, GENERATOR, ROTOR, Demands, Signals
from windftc.diagnosis.zonotope.design import GAINS, smoothing
from windftc.diagnosis.zonotope.observer import ZonotopeObserver
from windftc.diagnosis.zonotope.settings import ResidualModel, ZonotopeSettings


class Relation:
    """A step's raw signals for one residual. A static one has only its `output`, near zero."""

    def __init__(self) -> None:
        self.output = 0.0
        self.first_input = 0.0
        self.second_input = 0.0

    def set(self, output: float, first_input: float = 0.0, second_input: float = 0.0) -> None:
        self.output, self.first_input, self.second_input = output, first_input, second_input


class Relations(Part):
    """Sorts the measurements and demands into the twelve relations, r1 first."""

    state: ClassVar[tuple[str, ...]] = ("limited", "free", "earlier", "started")

    def __init__(self, nominal: Nominal) -> None:
        self.relations = [Relation() for _ in range(12)]
        radius, model = nominal.drivetrain.rotor_radius, nominal.model
        # Stored calibrations of the shipped turbines were made with the benchmark's table.
        self.rotor: Rotor | RotorTable = RotorTable(radius)
        if model is not None and model.rotor != shipped_description("onshore").rotor:
            self.rotor = Rotor(model, radius)
        self.efficiency = nominal.efficiency
        self.converter_is_instant = nominal.actuators.passes_through
        self.wind_bias = nominal.sensors.wind.bias
        self.limited = [nominal.healthy_servo() for _ in range(BLADES)]
        self.free = [nominal.healthy_servo() for _ in range(BLADES)]
        for servo in self.free:
            servo.lift_limits()
        self.earlier = Demands()
        self.started = False

    def update(self, measured: Signals, last: Demands) -> list[Relation]:
        if not self.started:
            self.started = True
            self.earlier.copy(last)
            for blade in range(BLADES):
                self.limited[blade].angle = self.free[blade].angle = last.pitch[blade]
                self.limited[blade].rate = self.free[blade].rate = 0.0
        relations, torque = self.relations, measured.generator_torque
        wind = measured.wind_speed - self.wind_bias
        driving = self.rotor.torque(wind, measured.rotor_speed, measured.mean_pitch())
        for place in (ROTOR, GENERATOR):
            speeds = measured.readings[place]
            relations[2 * (place - ROTOR)].set(speeds.first - speeds.second)
            relations[2 * (place - ROTOR) + 1].set(speeds.second, driving, torque)
        for blade in range(BLADES):
            angles, demand = measured.readings[blade], last.pitch[blade]
            # The models are linear, so what the limits do to a healthy blade is taken out.
            clipped = self.limited[blade].advance(demand) - self.free[blade].advance(demand)
            relations[4 + 2 * blade].set(angles.first - angles.second)
            relations[5 + 2 * blade].set(angles.second - clipped, demand, self.earlier.pitch[blade])
        relations[10].set(torque, last.torque if self.converter_is_instant else self.earlier.torque)
        speed = measured.readings[GENERATOR].second
        relations[11].set(measured.power - self.efficiency * speed * torque)
        self.earlier.copy(last)
        return relations


class Residual(Part):
    """Filters a relation's signals alike, and tests it against its interval (eq. 23)."""

    state: ClassVar[tuple[str, ...]] = ("filters", "observer")

    def __init__(self, name: str, model: ResidualModel, settings: ZonotopeSettings, step: float):
        self.observer = (
            ZonotopeObserver(model, GAINS[name], settings.order) if name in GAINS else None
        )
        corner = smoothing(name, settings)
        self.filters = [Smoother(corner, 2, step) for _ in range(3 if name in GAINS else 1)]
        self.bound = model.bound
        self.value = 0.0  # violated past 1

    def rest_at(self, relation: Relation) -> None:
        if self.observer is not None:
            self.observer.rest_at(relation.output)
            self.filters[0].rest_at(relation.output)
            self.filters[1].rest_at(relation.first_input)
            self.filters[2].rest_at(relation.second_input)

    def update(self, relation: Relation) -> bool:
        output = self.filters[0].update(relation.output)
        if self.observer is None:
            self.value = abs(output) / self.bound
        else:
            first = self.filters[1].update(relation.first_input)
            second = self.filters[2].update(relation.second_input)
            self.value = self.observer.update(output, first, second)
        return self.value > 1.0
