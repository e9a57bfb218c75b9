"""Finds a case by its path or its name, and reads it."""

from collections.abc import Sequence
from pathlib import Path

import openfast_cases
from windftc.case.file import CaseFile, dotted
from windftc.case.idle import Refusals, find_refusals, refuse
from windftc.case.presets import overruled_presets
from windftc.case.schema import open_case
from windftc.controller import Controller
from windftc.core.errors import CaseError, notify
from windftc.core.hardware_settings import DRIVES
from windftc.core.sensor_settings import SensorSettings
from windftc.core.settings import Idle, suggest
from windftc_tools.case.environment import WindSettings
from windftc_tools.case.law_aliases import replace_production
from windftc_tools.case.schema import Case, with_wind
from windftc_tools.case.unit_slips import unit_slip
from windftc_tools.turbines.own_deck import OwnDeck, fill_from_deck


def shipped_cases() -> dict[str, Path]:
    return {path.stem: path for path in sorted(openfast_cases.FOLDER.glob("*.yaml"))}


def find_case(name: str) -> Path:
    """Return the file that a path or the name of a shipped case stands for."""
    path, shipped = Path(name), shipped_cases()
    if path.is_file():
        return path
    if name.lower() in shipped:
        return shipped[name.lower()]
    hint = f" {suggest(name, shipped)}" if path.name == name and not path.suffix else ""
    raise CaseError(f"{name}: there is no such case file or shipped case.{hint}")


def load_case(name: str, overrides: Sequence[str] = ()) -> Case:
    """Read a case, apply `key.path=value` overrides, and check that its controller can be built."""
    case, refusals = read_case(name, overrides)
    refuse(refusals)
    return case


def read_case(name: str, overrides: Sequence[str] = ()) -> tuple[Case, Refusals]:
    """Do as `load_case`, but leave it to the caller to refuse the keys that have no effect."""
    path = find_case(name)
    source = open_case(path, is_shipped=path.resolve().parent == openfast_cases.FOLDER.resolve())
    for override in overrides:
        source.override(override)
    replace_production(source)
    case = _checked(source)
    _check_controller(case, source)
    if _has_idle_seed(case, source):
        notify(
            f"{source.origin('seed')}: seed: nothing in this case is random, so it has no effect."
        )
    refusals = find_refusals(source, case, _overruled_presets(case, source))
    if refusals and overrides and source.is_ours:
        # A key may be idle by several others together. The user chose only what --set gives, and
        # what an edit has left idle in the file itself.
        unchanged = open_case(path, is_shipped=True)
        edited = find_refusals(unchanged, _checked(unchanged))
        refusals = {k: why for k, why in refusals.items() if k in edited or source.is_overridden(k)}
    return _with_wind_file(case, case.wind.file.absolute()) if case.wind.file else case, refusals


def refuse_in_all(variants: Sequence[Refusals]) -> None:
    """Refuse the keys that have no effect in any of several variants of a case."""
    first, *others = variants
    refuse({path: text for path, text in first.items() if all(path in o for o in others)})


def _checked(source: CaseFile) -> Case:
    if not str(source.data.get("turbine")).lower().endswith(".fst"):
        return source.validate(Case)
    fill_from_deck(source.data)
    case = source.validate(Case)
    if case.supervisor and "brake" not in case.supervisor.model_fields_set:
        share = OwnDeck(Path(case.turbine)).brake_share(case.ratings)
        return case.with_brake(share or case.supervisor.brake)
    return case


def _with_wind_file(case: Case, file: Path) -> Case:
    """A deck's case forgets the wind that the file replaces, as it will when it is saved."""
    if case.has_own_turbine:
        return case.model_copy(update={"wind": WindSettings(file=file)})
    return with_wind(case, file=file)


def _check_controller(case: Case, source: CaseFile) -> None:
    try:
        Controller(case, case.time_step)
    except (CaseError, ArithmeticError) as error:
        if slip := unit_slip(case):
            raise CaseError(f"{source.origin(*slip[0])}: {dotted(slip[0])}: {slip[1]}") from None
        is_ours = isinstance(error, CaseError)
        cause = error if is_ours else "a value is too large or too small to work with."
        changed = ", with its changed keys" * source.is_overridden(())
        raise CaseError(f"{source.path}{changed}: {cause}") from None


def _has_idle_seed(case: Case, source: CaseFile) -> bool:
    """No key overrides a seed, and scripts give one to every case. So it gets only a notice."""
    is_chosen = source.is_overridden(("seed",)) or ("seed" in source.data and not source.is_ours)
    return is_chosen and not (
        (case.wind.is_turbulent and not case.wind.file and case.describes_wind)
        or (case.waves and case.waves.height)
        or case.sensors != SensorSettings()
        or case.actuators.kind in DRIVES
        or case.python_classes()
    )


def _overruled_presets(case: Case, source: CaseFile) -> list[Idle]:
    """A filled-in case keeps its presets as a record, so only a new choice of one is idle."""
    return [
        idle
        for idle in overruled_presets(source.data.get("control") or {}, case.traits)
        if not source.is_ours or source.is_overridden(tuple(idle.keys.split(".")))
    ]
