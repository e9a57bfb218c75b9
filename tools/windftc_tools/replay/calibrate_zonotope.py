"""Calibrates the `zonotope` diagnoser."""

import numpy as np

from windftc.assembly import nominal_for
from windftc.core.errors import WindftcError
from windftc.core.nominal import Nominal
from windftc.core.signals import Demands, Signals
from windftc.diagnosis.bank import DiagnoserBank
from windftc.diagnosis.base import Diagnoser
from windftc.diagnosis.playback import INPUTS, Playback
from windftc.diagnosis.zonotope import calibration
from windftc.diagnosis.zonotope.residuals import Relations
from windftc.diagnosis.zonotope.settings import RESIDUALS, ResidualModel, ZonotopeSettings
from windftc_tools.arrays import Array
from windftc_tools.replay.player import Player
from windftc_tools.replay.rows import BREAK
from windftc_tools.replay.sampling import Sampling
from windftc_tools.replay.track import pieces

SHORTEST = 2.0 * calibration.SETTLING  # s; a shorter stretch between gaps is left out


class Recorder(Diagnoser):
    """Stands in for the diagnosers, and logs the three signals of each relation."""

    def __init__(self, nominal: Nominal) -> None:
        super().__init__()
        self.nominal = nominal

    def start(self, measured: Signals) -> None:
        self.relations = Relations(self.nominal)

    def update(self, measured: Signals, last: Demands) -> None:
        self.relations.update(measured, last)

    def log(self, values: list[float]) -> None:
        for relation in self.relations.relations:
            values += (relation.output, relation.first_input, relation.second_input)


def calibrate(settings: ZonotopeSettings, player: Player) -> ZonotopeSettings:
    """It fits the log's own rows. A place without channels keeps the data sheet's models."""
    nominal = nominal_for(player.case, player.step)
    runs = _runs(player, settings, nominal)
    runs = [run for run in runs if run.shape[1] * nominal.step >= SHORTEST]
    if not runs:
        raise WindftcError(f"no stretch without a gap lasts {SHORTEST:g} s.")
    numbers = sorted(n for place in player.plan(settings).needs for n in RESIDUALS[place])
    residuals = {
        f"r{n}": calibration.calibrate(
            f"r{n}", [r[3 * n - 3 : 3 * n] for r in runs], settings, nominal
        )
        for n in numbers
    }
    return settings.model_copy(update={"residuals": residuals, "time_step": nominal.step})


def _runs(player: Player, settings: ZonotopeSettings, nominal: Nominal) -> list[Array]:
    plan = player.plan(settings)._replace(sampling=Sampling(player.step))
    if not plan.needs:
        raise WindftcError("it has the channels of no place that zonotope watches.")
    playback = Playback(DiagnoserBank([Recorder(nominal)], nominal))
    runs: list[list[Array]] = [[]]
    for rows, own in player.stretches():
        follows_gap = bool(rows[BREAK, own.start])
        for piece in pieces(plan, player.survey.columns(rows), own, 0):
            is_whole = len(piece.places) == len(plan.needs)
            if follows_gap or not is_whole:
                runs.append([])
                playback.cut()
            if is_whole:
                zeros = np.zeros(piece.rows.stop - piece.rows.start)
                logged = playback.run([piece.columns.get(n, zeros).tolist() for n in INPUTS])
                runs[-1].append(np.reshape(logged, (len(zeros), -1)))
            follows_gap = False
    return [np.vstack(run).T for run in runs if run]


def table(settings: ZonotopeSettings) -> list[list[str]]:
    def row(name: str, model: ResidualModel) -> list[str]:
        parameters = [f"{value:.6g}" for value in model.parameters] or [""] * 4
        box = f"{model.uncertainty:.2g}" if model.parameters else ""
        return [name, *parameters, box, f"{model.bound:.3g}"]

    rows = [row(name, model) for name, model in settings.residuals.items()]
    return [["Residual", "a1", "a2", "b1", "b2", "Uncertainty", "Bound, SI"], *rows]
