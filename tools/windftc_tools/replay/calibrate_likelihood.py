"""Calibrates the `likelihood` diagnoser."""

from windftc.assembly import nominal_for
from windftc.core.errors import WindftcError
from windftc.core.units import DEGREE
from windftc.diagnosis.likelihood.diagnoser import Likelihood
from windftc.diagnosis.likelihood.learning import design
from windftc.diagnosis.likelihood.learning.course import ENOUGH_RATE, LEAST_BLOCKS
from windftc.diagnosis.likelihood.learnt_settings import Learnt
from windftc.diagnosis.likelihood.settings import LikelihoodSettings
from windftc.diagnosis.settings import PITCH
from windftc_tools.case.schema import Case
from windftc_tools.replay.player import Player, checkpoints_after

FOR_EVER = 1e9  # s


def as_learner(settings: LikelihoodSettings) -> LikelihoodSettings:
    """Return the diagnoser that gathers all that it is fed, and forgets an earlier calibration."""
    return settings.model_copy(update={"learn": FOR_EVER, "learnt": None})


def calibrate(settings: LikelihoodSettings, player: Player) -> LikelihoodSettings:
    learner = as_learner(settings)
    if lacking := [name for place in PITCH for name in player.lacking(learner, place)]:
        raise WindftcError(f"calibration needs all three blades. {player.lacks[lacking[0]]}")
    nominal = nominal_for(player.case, player.step)
    diagnoser = Likelihood(learner, nominal)
    diagnoser.from_checkpoint(checkpoints_after(player, learner))
    course = diagnoser.course
    assert course is not None
    if min(blade.lesson.count for blade in course.blades) < LEAST_BLOCKS:
        raise WindftcError("too little is left between the gaps to learn from.")
    drives = course.fit(course.blades)
    if found := design.outlier(drives, nominal):
        slow, other = (1e3 * design.lag_of(drives[blade], nominal)[0] for blade in found)
        raise WindftcError(
            f"{PITCH[found[0]]} lags its demand by {slow:.0f} ms, and the others by at most "
            f"{other:.0f} ms, so it is not healthy. Choose a healthy time with --from and --to."
        )
    moments = [
        stem
        for stem in ("RootMyc", "RootMxc")
        if not any(f"{stem}{blade}" in player.lacks for blade in "123")
    ]
    learnt = Learnt.model_validate(
        {
            "time_step": player.step,
            "blades": drives,
            "residuals": course.residuals(),
            "moments": moments,
        }
    )
    return settings.model_copy(update={"learn": None, "learnt": learnt})


def table(settings: LikelihoodSettings, case: Case) -> list[list[str]]:
    assert settings.learnt is not None
    nominal = nominal_for(case, settings.learnt.time_step)
    rows = [["Drive", "Lag, ms", "Unexplained, deg", "Pitch rate, deg/s", "It can find"]]
    for place, drive in zip(PITCH, settings.learnt.blades, strict=True):
        lag, doubt = design.lag_of(drive, nominal)
        rows.append(
            [
                place,
                f"{1e3 * lag:.0f} ± {1e3 * doubt:.0f}",
                f"{drive.deviation / DEGREE:.2g}",
                f"{drive.rate / DEGREE:.2g}",
                "mild faults"
                if drive.rate >= ENOUGH_RATE
                else "only large faults: it hardly moved",
            ]
        )
    return rows
