"""Reads a load file, and makes the case of each of its runs."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from windftc.case.file import CaseFile
from windftc.case.idle import Refusals
from windftc.core.errors import CaseError, notify
from windftc_tools.campaign.grid import SEED_LIMIT, Change, changed_case
from windftc_tools.case.checksums import with_checksums
from windftc_tools.case.loading import find_case, read_case, refuse_in_all
from windftc_tools.case.schema import LEAD_IN, Case
from windftc_tools.environment.wind import settle_generator
from windftc_tools.loads.deck import check_load_deck
from windftc_tools.loads.dlcs import EVENT, Situation
from windftc_tools.loads.settings import MOST_SEEDS, LoadSettings, keys_named
from windftc_tools.loads.site import Site
from windftc_tools.turbines.own_deck import OwnDeck

CUT_OUT = "supervisor.cut_out_wind"


@dataclass(frozen=True, eq=False)
class Entry:
    """One controller in one situation of a load case from one azimuth, and its runs' seeds."""

    controller: str
    dlc: str
    situation: Situation
    case: Case
    seeds: tuple[int, ...]
    share: float = 1.0  # of the situation's runs

    @property
    def label(self) -> str:
        each = self.situation
        parts = (f"DLC {self.dlc}", f"{each.speed:g} m/s", each.group, each.detail)
        azimuth = self.case.start_azimuth_deg
        start = "" if azimuth is None else f"started at {azimuth:.0f}°"
        return ", ".join(filter(None, (*parts, start)))


@dataclass(frozen=True)
class Plan:
    path: Path
    settings: LoadSettings
    controllers: list[str]
    entries: list[Entry]

    @property
    def runs(self) -> int:
        return sum(len(entry.seeds) for entry in self.entries)

    @property
    def hours(self) -> float:
        """The simulated time of all the runs."""
        return sum(entry.case.duration * len(entry.seeds) for entry in self.entries) / 3600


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
            check_load_deck(OwnDeck(Path(case.turbine)), case)
        case = _with_cut_out(case, settings.set | keys, source, settings.wind)
        if twin := next((other for other in cases if cases[other] == case), None):
            where = source.origin("controllers", name)
            raise CaseError(f"{where}: controllers: '{twin}' and '{name}' are the same.")
        cases[name] = case
        idle.append(refusals)
    refuse_in_all(idle)
    return {name: with_checksums(case) for name, case in cases.items()}


def _with_cut_out(case: Case, changes: dict[str, Any], source: CaseFile, site: Site) -> Case:
    """The file's cut-out wind replaces the case's, unless one of the file's changes sets that."""
    assert case.supervisor
    if "cut_out" in site.model_fields_set and CUT_OUT not in keys_named(changes):
        supervisor = case.supervisor.model_copy(update={"cut_out_wind": site.cut_out})
        return case.model_copy(update={"supervisor": supervisor})
    if (own := case.supervisor.cut_out_wind) and own < site.cut_out:
        notify(
            f"{source.path}: the load cases go up to {site.cut_out:g} m/s, and {CUT_OUT} is "
            f"{own:g}. So the highest winds may stop the turbine for a storm."
        )
    return case


def _entries(name: str, base: Case, settings: LoadSettings, path: Path) -> Iterator[Entry]:
    keys = base.model_dump(mode="json")
    heading = OwnDeck(Path(base.turbine)).heading_deg if base.has_own_turbine else 0.0
    for number, situation, count in settings.situations():
        seeds = _seeds(base.seed, situation.speed, count)
        changed = _keys_for(situation, keys, settings.wind.iec_class, heading)
        try:
            case = settle_generator(Case.model_validate(changed | {"seed": seeds[0]}))
        except ValidationError as error:
            cause = error.errors()[0]["msg"].removeprefix("Value error, ")
            raise CaseError(f"{path}: DLC {number} cannot run with '{name}': {cause}") from None
        if situation.event is None:
            yield Entry(name, number, situation, case, seeds)
            continue
        runs = situation.runs(count)
        for index, seed in zip(range(runs), cycle(seeds)):
            own = {"seed": seed, "start_azimuth_deg": round(360 * index / runs, 6)}
            yield Entry(name, number, situation, case.model_copy(update=own), (seed,), 1 / runs)


def _seeds(first: int, speed: float, count: int) -> tuple[int, ...]:
    """Each speed has its own seeds. Situations at one speed share them, and so their winds."""
    block = (1000 * first + round(10 * speed)) * (MOST_SEEDS + 1)
    return tuple((block + number) % SEED_LIMIT for number in range(1, count + 1))


def _keys_for(
    situation: Situation, base: dict[str, Any], wind_class: str, heading: float
) -> dict[str, Any]:
    """The nacelle's `heading` and a yaw error count anticlockwise, and a wind's direction not."""
    lead_in = LEAD_IN if base["scoring"]["skip"] is None else base["scoring"]["skip"]
    at, gust = lead_in + situation.at, situation.gust
    wind = {
        "speed": situation.speed,
        "turbulence": situation.turbulence or 0,
        "shear": base["wind"]["shear"],
        "iec_class": wind_class if situation.turbulence or gust else None,
        "event": gust | {"start": lead_in + EVENT} if gust else None,
        "direction_deg": 180 - (180 + heading + (situation.yaw_error or 0.0)) % 360,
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
        "start_azimuth_deg": None,
        "wind": wind,
        "supervisor": supervisor,
        "faults": base["faults"] + ([situation.fault | {"start": at}] if situation.fault else []),
    }
