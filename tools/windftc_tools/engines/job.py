"""All that an engine needs, made ready in the same way for both."""

import math
from dataclasses import dataclass
from pathlib import Path

from windftc_discon.build import library_path
from windftc_tools.aero import OperatingPoint, operating_point
from windftc_tools.case import Case
from windftc_tools.model import Model, load_model
from windftc_tools.offshore.mooring import MooringSystem
from windftc_tools.offshore.waves import WaveRecord, make_waves
from windftc_tools.wind import provide_wind, settle_generator
from windftc_tools.wind.bts import WindFile

# Both engines divide a longer controller step, since their structural modes need it.
LONGEST_STEP = 0.0125

# ElastoDyn's tower nodes, and the two at which the thesis's indices take an acceleration.
TOWER_NODES = 20
TOWER_GAUGES = (1, 10)


@dataclass(frozen=True)
class Job:
    case: Case
    model: Model
    wind: WindFile
    start: OperatingPoint
    library: Path
    waves: WaveRecord | None
    first_surge: float  # the barge starts where its mooring balances the thrust

    @property
    def substeps(self) -> int:
        return math.ceil(self.case.time_step / LONGEST_STEP - 1e-9)


def prepare(case: Case, log: Path) -> Job:
    case = settle_generator(case)
    model = load_model(case.turbine)
    wind = provide_wind(case, model, log)
    start, platform, waves = operating_point(model, case, wind.speed), model.figures.platform, None
    if platform and (sea := case.waves):
        waves = make_waves(sea.height, sea.period, case.seed, case.duration, platform.water_depth)
    surge = MooringSystem.of(model).surge_under(start.thrust) if model.figures.mooring else 0.0
    return Job(case, model, wind, start, library_path(), waves, surge)
