"""Calibrates a case's diagnosers on recordings of a healthy turbine."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from windftc.core.errors import WindftcError
from windftc.diagnosis.likelihood.settings import LikelihoodSettings
from windftc.diagnosis.settings import DiagnoserSettings
from windftc.diagnosis.zonotope.settings import ZonotopeSettings
from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import Case
from windftc_tools.replay import calibrate_likelihood, calibrate_zonotope
from windftc_tools.replay.mapping import ChannelMap
from windftc_tools.replay.player import Player
from windftc_tools.replay.runner import case_for, case_of_run

SHORTEST = 60.0  # s


class Calibrator(NamedTuple):
    """One that learns by running calls `player.checkpoints_after(player, settings)`."""

    calibrate: Callable[[Any, Player], DiagnoserSettings]
    table: Callable[[Any, Case], list[list[str]]]
    as_learner: Callable[[Any], DiagnoserSettings]  # the form in which it says what it reads


CALIBRATORS: dict[type[DiagnoserSettings], Calibrator] = {
    ZonotopeSettings: Calibrator(
        calibrate_zonotope.calibrate,
        lambda settings, _: calibrate_zonotope.table(settings),
        lambda settings: settings,
    ),
    LikelihoodSettings: Calibrator(
        calibrate_likelihood.calibrate, calibrate_likelihood.table, calibrate_likelihood.as_learner
    ),
}


def calibrated_case(
    files: Sequence[Path],
    case: str | None,
    overrides: Sequence[str],
    channel_map: Path | None,
    start: str | None = None,
    end: str | None = None,
) -> Case:
    """Return `case`, or else the first run's own, calibrated. If none can be, add `zonotope`."""
    settings = case_for(files, case, overrides, "zonotope")
    for file in files:
        _check_is_healthy(file)
    diagnosis: tuple[DiagnoserSettings, ...] = settings.diagnosis
    if not any(type(each) in CALIBRATORS for each in diagnosis):
        diagnosis = (ZonotopeSettings(), *diagnosis)
    chosen = [each for each in diagnosis if _is_calibrated(each, diagnosis)]
    learners = tuple(CALIBRATORS[type(each)].as_learner(each) for each in chosen)
    learning = settings.model_copy(update={"diagnosis": learners})
    player = Player(files, learning, ChannelMap(channel_map), start, end)
    if player.survey.rows_on_grid * player.step < SHORTEST:
        raise WindftcError(f"{player.record.name}: calibration needs at least {SHORTEST:g} s.")
    try:
        calibrated = tuple(
            CALIBRATORS[type(each)].calibrate(each, player) if each in chosen else each
            for each in diagnosis
        )
    except WindftcError as error:
        raise WindftcError(f"{player.record.name}: {error}") from None
    return settings.model_copy(update={"diagnosis": calibrated})


def _is_calibrated(settings: DiagnoserSettings, diagnosis: Sequence[DiagnoserSettings]) -> bool:
    """Beside a `zonotope`, which trusts the data sheet, `likelihood` learns only if it is asked."""
    if isinstance(settings, LikelihoodSettings):
        return settings.learns or not any(isinstance(d, ZonotopeSettings) for d in diagnosis)
    return type(settings) in CALIBRATORS


def _check_is_healthy(file: Path) -> None:
    if (stored := case_of_run(file)) is not None:
        run = load_case(str(stored))
        if any(fault.start <= run.duration for fault in run.faults):
            raise WindftcError(f"{file}: this run has faults. Run it with --set 'faults=[]'.")


def calibration_tables(case: Case) -> list[list[list[str]]]:
    chosen = [each for each in case.diagnosis if _is_calibrated(each, case.diagnosis)]
    return [CALIBRATORS[type(each)].table(each, case) for each in chosen]
