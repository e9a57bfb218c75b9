"""All that an engine needs, made ready in the same way for both."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from windftc_discon.build import library_path
from windftc_discon.compiled import expect_steps
from windftc_tools.case.checksums import with_checksums
from windftc_tools.case.schema import Case
from windftc_tools.engines.own_deck.supervision import within_brake_rating
from windftc_tools.engines.preflight import check_own_parts
from windftc_tools.environment.deck_waves import deck_waves
from windftc_tools.environment.waves import WaveRecord, make_waves
from windftc_tools.environment.wind import first_wind, provide_wind, settle_generator
from windftc_tools.environment.wind.files import Wind
from windftc_tools.turbines.aero import OperatingPoint, feathered, operating_point
from windftc_tools.turbines.deck import read_model
from windftc_tools.turbines.model import Model, load_model
from windftc_tools.turbines.mooring import MooringSystem
from windftc_tools.turbines.own_deck import OwnDeck

# Both engines divide a longer controller step, since their structural modes need it.
LONGEST_STEP = 0.0125
LEAST_WIND = 0.1  # m/s, for the steady state of a rotor that faces away from the wind

# ElastoDyn's tower nodes, and the two at which the thesis's indices take an acceleration.
TOWER_NODES = 20
TOWER_GAUGES = (1, 10)


@dataclass(frozen=True)
class Job:
    """A case and the library. The rest is made when asked for."""

    case: Case
    library: Path
    log: Path
    # The nacelle's first yaw on one of our own turbines, anticlockwise. The wind turns with it.
    heading: float = 0.0

    @cached_property
    def model(self) -> Model:
        turbine = self.case.turbine
        return (
            read_model(Path(turbine), quiet=True)
            if self.case.has_own_turbine
            else load_model(turbine)
        )

    @cached_property
    def wind(self) -> Wind:
        return provide_wind(self.case, self.log)

    @cached_property
    def first_wind(self) -> float:
        """The mean wind along the shaft at the start."""
        return first_wind(self.case, self.wind)

    @property
    def wind_direction(self) -> float:
        """Clockwise from the x axis, as InflowWind's PropagationDir, and within half a turn."""
        return math.remainder(self.case.wind.direction - self.heading, math.tau)

    @cached_property
    def start(self) -> OperatingPoint:
        case = self.case
        if case.start == "production":
            return operating_point(self.model, case, max(self.first_wind, LEAST_WIND))
        return feathered(self.model, case.limits.pitch_max, self.first_wind, case.start == "idling")

    @cached_property
    def waves(self) -> WaveRecord | None:
        case, sea, platform = self.case, self.case.waves, self.model.figures.platform
        if platform and self.model.deck:
            return deck_waves(OwnDeck(self.model.deck))
        if platform is None or sea is None:
            return None
        return make_waves(sea.height, sea.period, case.seed, case.duration, platform.water_depth)

    @cached_property
    def first_surge(self) -> float:
        """The barge starts where its mooring balances the thrust."""
        moored = self.model.figures.mooring
        return MooringSystem.of(self.model).surge_under(self.start.thrust) if moored else 0.0

    @property
    def first_offset(self) -> tuple[float, float]:
        """That surge is along the shaft. This is the same in the ground's x and y."""
        return self.first_surge * math.cos(self.heading), self.first_surge * math.sin(self.heading)

    @property
    def substeps(self) -> int:
        return math.ceil(self.case.time_step / LONGEST_STEP - 1e-9)


def prepare(case: Case, log: Path, heading: float = 0.0) -> Job:
    check_own_parts(case)
    if case.has_own_turbine:
        case = within_brake_rating(OwnDeck(Path(case.turbine)), case)
    case = with_checksums(case)
    expect_steps(case.steps)
    if case.traits.is_benchmark or case.keeps_deck_wind:
        return Job(case, library_path(), log)
    job = Job(settle_generator(case), library_path(), log, heading)
    _ = job.start if case.traits.has_model else job.wind  # so that an engine's time is its own
    return job
