"""The rows of a matrix, and the cases that each needs: the fault's, and those of its twins."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any

from pydantic import ValidationError

from windftc.core.errors import CaseError, WindftcError, notify
from windftc.core.signals import TURN
from windftc.own.settings import OwnPartSettings
from windftc_tools.campaign.grid import MAX_CASES
from windftc_tools.case.checksums import with_checksums
from windftc_tools.case.loading import load_case, read_case
from windftc_tools.case.schema import LEAD_IN, Case
from windftc_tools.engines import Engine
from windftc_tools.engines.openfast.blade_faults import refuse_on_deck, refuse_timed_changes
from windftc_tools.environment.wind import settle_generator
from windftc_tools.fmea.modes import Keys, Mode, modes_of, selected

WINDS = (8.0, 12.0, 18.0, 24.0)  # m/s: partial load, rated, full load and nearly cut-out
WATCH = 100.0  # s after the faults' start
SETTLING = 10.0  # s between the end of a diagnoser's learning and the first fault
ROTOR_REVOLUTIONS = 25  # at rated speed; `rotor` first judges after 17, which may be slower
PAIR_SPREAD = 0.25  # of the watched time, within which the second fault of a pair begins
MOST_DRAWS = 100  # for a pair that can go together
REPLACED_KEYS = {"duration": "--watch", "wind.speed": "--wind", "scoring.skip": "--start"}


@dataclass(frozen=True)
class Choices:
    """What the user chose, by the names of the command's options."""

    winds: Sequence[float] = ()
    faults: Sequence[str] = ()
    pairs: int | None = None
    azimuths: int = 1
    scale: float = 1.0
    start: float | None = None
    watch: float | None = None

    def __post_init__(self) -> None:
        for name in ("pairs", "azimuths", "scale", "start", "watch"):
            if (value := getattr(self, name)) is not None and not 0 < value < math.inf:
                raise WindftcError(f"--{name}: must be above 0, and is {value}.")
        if self.scale > 100:
            raise WindftcError(f"--scale: must be at most 100, and is {self.scale}.")
        if len(set(self.winds)) < len(self.winds):
            raise WindftcError("--wind: a wind is listed twice, and its rows would count twice.")
        if self.pairs and self.azimuths > 1:
            raise WindftcError("--azimuths: each pair has a random azimuth. Draw more pairs.")


@dataclass(frozen=True, eq=False)
class Twins:
    """The healthy turbine in one wind: as it is, and without individual pitch or tolerance."""

    wind: float | None  # or else the case's file or schedule
    healthy: Case
    collective: Case


@dataclass(frozen=True, eq=False)
class Trial:
    """One row: a fault or a pair, with the case's diagnosis and tolerance and without."""

    modes: tuple[Mode, ...]
    twins: Twins
    case: Case
    bare: Case

    @property
    def cases(self) -> dict[str, Case]:
        """Each by the words that tell it from the others, in a message."""
        wind = "" if self.twins.wind is None else f" at {self.twins.wind:g} m/s"
        label = " and ".join(mode.label for mode in self.modes) + wind
        return {
            label: self.case,
            f"{label}, without tolerance": self.bare,
            f"healthy{wind}": self.twins.healthy,
            f"healthy{wind}, with collective pitch": self.twins.collective,
        }


@dataclass(frozen=True)
class Plan:
    path: Path
    choices: Choices
    engine: Engine
    trials: list[Trial] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)  # each mode's label, and the reason

    @property
    def case(self) -> Case:
        return self.trials[0].twins.healthy


def make_plan(
    name: str, overrides: Sequence[str], choices: Choices, choose: Callable[[Case], Engine]
) -> Plan:
    for override in overrides:
        if option := REPLACED_KEYS.get(override.partition("=")[0].strip().lower()):
            raise CaseError(f"--set {override}: the matrix sets this key. Use {option}.")
    # A deck takes keys of the wind only beside a speed. Idle keys are refused in the twins.
    given, _ = read_case(name, [*overrides, f"wind.speed={WINDS[0]}"])
    if any(not isinstance(fault, OwnPartSettings) for fault in given.faults):
        notify(f"{name}: faults: the matrix has faults of its own, which take the place of these.")
    every_twins = list(_twins(name, overrides, given, choices))
    plan = Plan(Path(name), choices, choose(given))
    modes = []
    for mode in selected(modes_of(given, choices.scale), choices.faults):
        if reason := _obstacle(mode, every_twins[0].healthy, plan.engine.name):
            plan.left_out[mode.label] = reason
        else:
            modes.append(mode)
    if not modes:
        reasons = " ".join(dict.fromkeys(plan.left_out.values()))
        raise CaseError(f"{name}: this turbine can have none of those faults: {reasons}")
    rows = choices.pairs or len(modes) * (len(choices.winds) or 2) * choices.azimuths
    if 2 * rows > MAX_CASES:
        raise WindftcError(
            f"this makes {rows:,} rows, and a matrix may have {MAX_CASES // 2:,}. Split it."
        )
    make = _pairs if choices.pairs else _singles
    plan.trials.extend(make(modes, every_twins, choices))
    return plan


def openfast_obstacle(case: Case) -> str | None:
    try:
        (refuse_on_deck if case.has_own_turbine else refuse_timed_changes)(case)
    except CaseError:
        return "in OpenFAST a blade cannot change during a run."
    return None


def _twins(name: str, overrides: Sequence[str], given: Case, choices: Choices) -> Iterator[Twins]:
    learning = max((part.learning_time for part in given.diagnosis), default=0.0)
    waiting = ROTOR_REVOLUTIONS * _revolution(given) * given.has_rotor_diagnosis
    start = choices.start or float(math.ceil(max(LEAD_IN, learning + SETTLING, waiting)))
    if start < learning:
        raise WindftcError(f"--start: a diagnoser learns the first {learning:g} s as healthy.")
    watch = choices.watch or WATCH
    if watch < (shortest := math.ceil(2 * _revolution(given))):
        raise WindftcError(f"--watch: must hold two revolutions, which take {shortest} s.")
    timing = ["faults=[]", f"duration={start + watch}", f"scoring.skip={start}"]
    has_own_wind = given.wind.file or given.wind.schedule
    winds: Sequence[float | None] = choices.winds or ((None,) if has_own_wind else WINDS)
    for wind in winds:
        speed = [] if wind is None else [f"wind.speed={wind}"]
        try:
            healthy = load_case(name, [*overrides, *timing, *speed])
        except CaseError as error:
            raise CaseError(str(error).replace("--set wind.speed=", "--wind ")) from None
        healthy = with_checksums(settle_generator(healthy))
        collective = _bare(healthy)
        if healthy.control.ipc:
            control = collective.model_dump(mode="json")["control"] | {"ipc": False}
            collective = _changed(collective, control=control)
        yield Twins(wind, healthy, collective)


def _revolution(case: Case) -> float:
    return TURN * case.drivetrain.gear_ratio / case.ratings.generator_speed


def _changed(case: Case, **keys: Any) -> Case:
    return Case.model_validate(case.model_dump(mode="json") | keys)


def _bare(case: Case) -> Case:
    """The supervisor stays, with its limits. Its derating needs a diagnosis."""
    supervisor = case.supervisor and case.supervisor.model_copy(update={"derating": None})
    return case.model_copy(update={"diagnosis": (), "tolerance": (), "supervisor": supervisor})


def _obstacle(mode: Mode, healthy: Case, engine: str) -> str | None:
    try:
        case = _changed(healthy, faults=[mode.placed(healthy.skip, Random(0))])
    except ValidationError as error:
        first = error.errors()[0]
        return str(first.get("ctx", {}).get("error") or f"{first['loc'][-1]}: {first['msg']}.")
    return openfast_obstacle(case) if engine == "openfast" else None


def _trial(modes: tuple[Mode, ...], faults: list[Keys], twins: Twins) -> Trial:
    case = _changed(twins.healthy, faults=faults)
    return Trial(modes, twins, case, _bare(case))


def _start(case: Case, turns: float) -> float:
    """Return the time step that lies this far into the first revolution of the watched time."""
    steps = math.ceil((case.skip + turns % 1 * _revolution(case)) / case.time_step)
    return round(steps * case.time_step, 6)


def _singles(modes: list[Mode], every_twins: list[Twins], choices: Choices) -> Iterator[Trial]:
    """A row depends on its own fault, wind and seed alone, so a wider matrix finds it finished."""
    halves = not choices.winds and len(every_twins) > 1
    seen: list[Keys] = []
    for mode in modes:
        # Each size takes every second wind, and the next size of that fault takes the others.
        first = (seen.count(mode.place) + Random(str(sorted(mode.words))).randrange(2)) % 2
        seen.append(mode.place)
        for twins in every_twins[first::2] if halves else every_twins:
            chance = Random(f"{twins.healthy.seed} {mode.label} {twins.wind}")
            turns = chance.random()
            for step in range(choices.azimuths):
                start = _start(twins.healthy, turns + step / choices.azimuths)
                yield _trial((mode,), [mode.placed(start, Random(turns))], twins)


def _pairs(modes: list[Mode], every_twins: list[Twins], choices: Choices) -> Iterator[Trial]:
    for number in range(choices.pairs or 0):
        chance = Random(f"{every_twins[0].healthy.seed} pair {number}")
        for _ in range(MOST_DRAWS * (len(modes) > 1)):
            twins, pair = chance.choice(every_twins), tuple(chance.sample(modes, 2))
            if pair[0].place == pair[1].place and not pair[0].alike:
                continue  # two sizes of one fault at one place
            case = twins.healthy
            first = _start(case, chance.random())
            gap = round(chance.random() * PAIR_SPREAD * (case.duration - case.skip), 1)
            faults = [pair[0].placed(first, chance), pair[1].placed(round(first + gap, 6), chance)]
            try:
                yield _trial(pair, faults, twins)
            except ValidationError:  # such as ice and erosion on one blade
                continue
            break
        else:
            raise WindftcError("--pairs: no two of these faults can go together. Select more.")
