"""Reads a load file, and makes the case of each of its runs."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from windftc.case.file import CaseFile
from windftc.case.idle import Refusals
from windftc.core.errors import CaseError
from windftc_tools.campaign.grid import SEED_LIMIT, Change, changed_case
from windftc_tools.case.checksums import with_checksums
from windftc_tools.case.loading import find_case, read_case, refuse_in_all
from windftc_tools.case.schema import LEAD_IN, Case
from windftc_tools.engines.own_deck.supervision import check_supervision
from windftc_tools.environment.wind import settle_generator
from windftc_tools.loads.dlcs import DLCS, Situation
from windftc_tools.loads.settings import MOST_SEEDS, LoadSettings
from windftc_tools.turbines.own_deck import OwnDeck


@dataclass(frozen=True, eq=False)
class Entry:
    """One controller in one situation of a load case, and the seeds of its runs."""

    controller: str
    dlc: str
    situation: Situation
    case: Case
    seeds: tuple[int, ...]

    @property
    def label(self) -> str:
        each = self.situation
        parts = (f"DLC {self.dlc}", f"{each.speed:g} m/s", each.group, each.detail)
        return ", ".join(filter(None, parts))


@dataclass(frozen=True)
class Plan:
    path: Path
    settings: LoadSettings
    controllers: list[str]
    entries: list[Entry]

    @property
    def runs(self) -> int:
        return sum(len(entry.seeds) for entry in self.entries)


def load_plan(path: Path) -> Plan:
    source = CaseFile(path)
    settings = source.validate(LoadSettings)
    with contextlib.chdir(path.parent):  # which the file's paths start from
        bases = _controllers(source, settings)
        entries = [
            entry for name, base in bases.items() for entry in _entries(name, base, settings, path)
        ]
    return Plan(path, settings, list(bases), entries)


def _controllers(source: CaseFile, settings: LoadSettings) -> dict[str, Case]:
    try:
        base = find_case(settings.case).absolute()
    except (CaseError, OSError) as error:
        raise CaseError(f"{source.origin('case')}: case: {error}") from None
    # With turbulence, the keys that only a turbulent wind uses do not count as idle.
    shared = [Change("wind.turbulence", "ntm", "", source.origin("case"))]
    if read_case(str(base))[0].keeps_deck_wind:  # until each load case sets its own speed
        shared.append(Change("wind.speed", settings.wind.rated, "", source.origin("case")))
    shared += [Change(k, value, "", source.origin("set", k)) for k, value in settings.set.items()]
    cases: dict[str, Case] = {}
    idle: list[Refusals] = []
    for name, keys in (settings.controllers or {base.stem: {}}).items():
        own = [Change(k, v, "", source.origin("controllers", name, k)) for k, v in keys.items()]
        case, refusals = changed_case(str(base), [*shared, *own])
        if case.supervisor is None and not case.traits.is_benchmark:
            if off := next((c for c in (*own, *shared) if c.key.strip() == "supervisor"), None):
                raise CaseError(
                    f"{off.origin}: supervisor: the load cases need it. Remove this key."
                )
            own.append(Change("supervisor", "true", "", source.origin("case")))
            case, refusals = changed_case(str(base), [*shared, *own])
        if case.traits.is_benchmark:
            raise CaseError(
                f"{source.origin('case')}: case: load cases need the turbine onshore, jacket or "
                "barge, or your own deck. The benchmark has no loads."
            )
        if case.wind.file:
            raise CaseError(f"{base}: wind.file: each load case makes its own wind. Remove it.")
        if case.has_own_turbine:
            if "rated" not in settings.wind.model_fields_set:
                raise CaseError(
                    f"{source.origin('case')}: wind.rated: the default is the NREL 5 MW turbine's. "
                    "Set your own turbine's, and its cut_in and cut_out if they are not 3 and 25."
                )
            check_supervision(OwnDeck(Path(case.turbine)), case)
        if twin := next((other for other in cases if cases[other] == case), None):
            where = source.origin("controllers", name)
            raise CaseError(f"{where}: controllers: '{twin}' and '{name}' are the same.")
        cases[name] = case
        idle.append(refusals)
    refuse_in_all(idle)
    return {name: with_checksums(case) for name, case in cases.items()}


def _entries(name: str, base: Case, settings: LoadSettings, path: Path) -> Iterator[Entry]:
    keys = base.model_dump(mode="json")
    for number in sorted(settings.dlcs):
        dlc = DLCS[number]
        count = (settings.seeds or dlc.seeds) if dlc.seeds else 1
        for situation in dlc.situations(settings.wind):
            seeds = _seeds(base.seed, situation.speed, count)
            changed = _keys_for(situation, keys, settings.wind.iec_class) | {"seed": seeds[0]}
            try:
                case = Case.model_validate(changed)
            except ValidationError as error:
                cause = error.errors()[0]["msg"].removeprefix("Value error, ")
                raise CaseError(f"{path}: DLC {number} cannot run with '{name}': {cause}") from None
            yield Entry(name, number, situation, settle_generator(case), seeds)


def _seeds(first: int, speed: float, count: int) -> tuple[int, ...]:
    """Each speed has its own seeds. Situations at one speed share them, and so their winds."""
    block = (1000 * first + round(10 * speed)) * (MOST_SEEDS + 1)
    return tuple((block + number) % SEED_LIMIT for number in range(1, count + 1))


def _keys_for(situation: Situation, base: dict[str, Any], wind_class: str) -> dict[str, Any]:
    lead_in = LEAD_IN if base["scoring"]["skip"] is None else base["scoring"]["skip"]
    at, gust = lead_in + situation.at, situation.gust
    wind = {
        "speed": situation.speed,
        "turbulence": situation.turbulence or 0,
        "shear": base["wind"]["shear"],
        "iec_class": wind_class if situation.turbulence or gust else None,
        "event": gust | {"start": lead_in + gust["start"]} if gust else None,
        "direction_deg": 0.0 - (situation.yaw_error or 0.0),
    }
    if situation.turbulence:
        # TurbSim takes far longer for a wind than the built-in engine for all the runs in it.
        generator = base["wind"]["generator"].replace("auto", "builtin")
        wind |= {"generator": generator, "grid_points": base["wind"]["grid_points"]}
    commands = [{"kind": situation.command, "at": at}] if situation.command else []
    supervisor = base["supervisor"] | {"commands": commands}
    if situation.yaw_error is not None:
        supervisor["yaw_rate_deg_s"] = 0.0
    return base | {
        "description": "",
        "channels": [],
        "duration": lead_in + situation.length,
        "scoring": base["scoring"] | {"skip": lead_in},
        "start": "rest" if situation.command == "start" else "production",
        "wind": wind,
        "supervisor": supervisor,
        "faults": base["faults"] + ([situation.fault | {"start": at}] if situation.fault else []),
    }
