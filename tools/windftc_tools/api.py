"""windftc from Python: these functions are public, and each returns a pandas table.

>>> from windftc_tools import api
>>> table = api.campaign("leaks.yaml", engine="builtin")
>>> api.intervals(table).query("measure == 'time_to_detect'")
"""

import json
import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from windftc.core.errors import WindftcError
from windftc.core.settings import suggest
from windftc_tools.campaign.grid import assignment, load_grid
from windftc_tools.campaign.intervals import CONFIDENCE, Interval, interval
from windftc_tools.campaign.report import headline
from windftc_tools.campaign.runner import run_campaign
from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import Case
from windftc_tools.engines import Engine, choose_engine
from windftc_tools.formats.logs.opening import RUN_OUTPUT
from windftc_tools.replay import summary
from windftc_tools.replay.findings import Findings
from windftc_tools.replay.runner import ALARMS, load_player, replay_into
from windftc_tools.replay.table import read_table
from windftc_tools.runs.runner import new_folder, run_case
from windftc_tools.system.files import NUMBER

__all__ = ["WindftcError", "campaign", "fmea", "intervals", "read", "replay", "run", "tune"]

_Path = str | PathLike[str]
_ENGINES = ("auto", "openfast", "builtin")


def run(
    case: _Path,
    *,
    engine: str = "auto",
    changes: Mapping[str, Any] | None = None,
    out: _Path | None = None,
) -> pd.DataFrame:
    """Do what `windftc run` does, and return the run's channels as `read` does.

    `changes` replaces keys of the case, as in `{"seed": 3, "wind.speed": 14}`.
    """
    settings, name = load_case(str(case), _overrides(changes)), Path(case).stem
    chosen = _engine(engine, settings)
    folder = new_folder(Path("runs"), name) if out is None else Path(out)
    run_case(settings, chosen, folder, name)
    return read(folder)


def read(path: _Path | Sequence[_Path], *, channel_map: _Path | None = None) -> pd.DataFrame:
    """Return the channels of a run's folder, or of any logs that `replay` opens, by their seconds.

    `attrs["units"]` holds their units, and `attrs["start"]` the first date of a log that has one.
    For a run's folder, `attrs["summary"]` is its summary.json. A map serves only to find the time.
    """
    path, *others = _paths(path)
    series, start, flaws = read_table(
        [path, *others], None if channel_map is None else Path(channel_map)
    )
    for flaw in flaws:
        warnings.warn(flaw, stacklevel=2)
    table = pd.DataFrame(series.channels).set_index(next(iter(series.channels)))
    table.attrs = {"units": series.units, **({"start": start} if start else {})}
    if not others and (path / RUN_OUTPUT).is_file():
        try:
            table.attrs["summary"] = json.loads((path / "summary.json").read_bytes())
        except (OSError, ValueError) as error:
            raise WindftcError(f"{path}: not the folder of a finished run: {error}") from None
    return table


def campaign(
    file: _Path,
    *,
    engine: str = "auto",
    out: _Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Do what `windftc campaign` does, and return its table: a row for each measure of each run.

    An axis whose labels are all numbers is a column of numbers. Failed runs give a warning.
    """
    grid = load_grid(Path(file))
    folder = None if out is None else Path(out)
    results = run_campaign(
        grid, _engine(engine, grid.most_limited_case), folder, workers, scheduler
    )
    if failed := sum(1 for _ in results.failures()):
        where = f"Their logs are in {results.store.folder / 'cases'}."
        warnings.warn(f"{headline(grid.runs, failed).text} {where}", stacklevel=2)
    table = pd.DataFrame(results.rows(), columns=results.columns)
    for index, axis in enumerate(grid.axes):
        if all(NUMBER.fullmatch(point.labels[index]) for point in grid.points):
            table[axis] = pd.to_numeric(table[axis])
    return table


def intervals(table: pd.DataFrame, *, confidence: float = CONFIDENCE) -> pd.DataFrame:
    """Return the `runs`, `mean`, `low` and `high` of each measure in rows of a campaign's table.

    Rows that differ only in `seed` and `value` are one sample.
    """
    if not 0 < confidence < 1:
        raise WindftcError(f"confidence must lie between 0 and 1, and is {confidence}.")
    if missing := {"seed", "unit", "value"} - set(table.columns):
        raise WindftcError(f"this is not a campaign's table: it has no column '{min(missing)}'.")
    if table["value"].isna().any():
        raise WindftcError("a value is missing, as after a failed run. Drop its row first.")
    keys = [column for column in table.columns if column not in ("seed", "value")]
    if table.duplicated([*keys, "seed"]).any():
        raise WindftcError("a seed is twice in one sample, and intervals need independent runs.")
    rows = [
        (*labels, *interval(values.tolist(), str(labels[keys.index("unit")]), confidence))
        for labels, values in table.groupby(keys, sort=False, dropna=False)["value"]
    ]
    result = pd.DataFrame(rows, columns=[*keys, *Interval._fields])
    return result.astype({"low": float, "high": float})


def fmea(
    case: _Path,
    *,
    winds: Sequence[float] = (),
    faults: str | Sequence[str] = (),
    pairs: int | None = None,
    azimuths: int = 1,
    scale: float = 1.0,
    start: float | None = None,
    watch: float | None = None,
    changes: Mapping[str, Any] | None = None,
    engine: str = "builtin",
    confirm: bool = False,
    out: _Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Do what `windftc fmea` does, and return its table: a row for each fault, the worst first.

    `changes` replaces keys of the case, such as its seed. `attrs["figures"]` sums the rows up, and
    `attrs["confirmed"]` lists the rows that OpenFAST repeated. Failed runs give a warning.
    """
    from windftc_tools.fmea.figures import sum_up
    from windftc_tools.fmea.plan import Choices, make_plan
    from windftc_tools.fmea.runner import run_fmea

    wanted = [faults] if isinstance(faults, str) else faults
    choices = Choices(list(map(float, winds)), wanted, pairs, azimuths, scale, start, watch)
    plan = make_plan(str(case), _overrides(changes), choices, lambda given: _engine(engine, given))
    results = run_fmea(plan, None if out is None else Path(out), workers, scheduler, confirm)
    if failed := len(results.failures):
        warnings.warn(f"Failed runs: {failed}. {results.folder} has their logs.", stacklevel=2)
    table = pd.DataFrame(results.rows)
    again = list(results.confirmed.rows.values()) if results.confirmed else []
    table.attrs = {"figures": sum_up(results.rows), "confirmed": again}
    return table


def replay(
    file: _Path | Sequence[_Path],
    *,
    case: _Path | None = None,
    changes: Mapping[str, Any] | None = None,
    channel_map: _Path | None = None,
    start: object = None,
    end: object = None,
    out: _Path | None = None,
) -> pd.DataFrame:
    """Do what `windftc replay` does, and return a row for each change of verdict.

    `start` and `end` are its `--from` and `--to`. It writes the replay's folder only if `out` is
    given. `attrs["summary"]` holds what the command prints of what was judged and could be seen.
    Without any alarm, a part that was not judged or a fault that could not be seen gives a warning.
    """
    player = load_player(
        _paths(file),
        None if case is None else str(case),
        _overrides(changes),
        None if channel_map is None else Path(channel_map),
        None if start is None else str(start),
        None if end is None else str(end),
    )
    fields = player.alarm_fields
    types = dict.fromkeys(fields, "str") | {"time": "float"}
    if out is None:
        findings, alarms = Findings(), [a for played in player.play() for a in played.alarms]
        for alarm in alarms:
            findings.add(alarm)
        table = pd.DataFrame([a[: len(fields)] for a in alarms], columns=list(fields))
    else:
        findings = replay_into(Path(out), player)
        table = pd.read_csv(Path(out, ALARMS), keep_default_na=False)
    table, lines = table.astype(types), summary.headline(player, findings)
    table.attrs["summary"] = [*(line.text for line in lines), *summary.notes(player)]
    if table.empty and summary.was_blind(player):
        warnings.warn(" ".join(line.text for line in lines), stacklevel=2)
    return table


def tune(
    deck: _Path, *, changes: Mapping[str, Any] | None = None, out: _Path | None = None
) -> pd.DataFrame:
    """Do what `windftc tune` does, and return the steady state and the margins at each wind.

    It never asks for a figure, and writes the case and its report only if `out` is given.
    `attrs["units"]` holds the columns' units. A poor margin or an unstable loop gives a warning.
    """
    from windftc_tools.tuning.report import curves
    from windftc_tools.tuning.runner import tune_deck, tune_into

    path, overrides = Path(deck), _overrides(changes)
    tuning = tune_deck(path, overrides) if out is None else tune_into(Path(out), path, overrides)
    for warning in tuning.warnings:
        warnings.warn(warning, stacklevel=2)
    columns = curves(tuning.case, tuning.analysis)
    table = pd.DataFrame({name: values for name, (_, values) in columns.items()}).set_index("wind")
    table.attrs["units"] = {name: unit for name, (unit, _) in columns.items()}
    return table


def _paths(paths: _Path | Sequence[_Path]) -> list[Path]:
    found = [Path(paths)] if isinstance(paths, str | PathLike) else list(map(Path, paths))
    if not found:
        raise WindftcError("name at least one file.")
    return found


def _overrides(changes: Mapping[str, Any] | None) -> list[str]:
    return [assignment(key, value) for key, value in (changes or {}).items()]


def _engine(name: str, case: Case) -> Engine:
    if name not in _ENGINES:
        raise WindftcError(f"there is no engine '{name}'. {suggest(name, _ENGINES)}")
    engine = choose_engine(name, case)
    print(f"Engine: {engine.name} {engine.version}", flush=True)
    return engine
