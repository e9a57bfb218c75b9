"""`windftc tune`: from a deck to a case and its report."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windftc.case.file import CaseFile
from windftc.case.idle import find_refusals, refuse
from windftc.core.description_settings import Description
from windftc.core.errors import CaseError, WindftcError
from windftc.own.settings import anchor_paths
from windftc_tools.case.law_aliases import replace_production
from windftc_tools.case.schema import Case
from windftc_tools.engines.builtin.sea import fixed_base
from windftc_tools.engines.own_deck.checks import check_deck
from windftc_tools.system.files import check_new, write_new
from windftc_tools.tuning.adjust import adjusted
from windftc_tools.tuning.analysis import Analysis
from windftc_tools.tuning.data_sheet import Ask, put_data_sheet
from windftc_tools.tuning.describe import describe, rotor_inertia
from windftc_tools.tuning.draft import GIVEN, Draft
from windftc_tools.tuning.floater import Floater
from windftc_tools.tuning.report import report_page
from windftc_tools.turbines.deck import read_model
from windftc_tools.turbines.deck.approximations import left_out_of_tuning
from windftc_tools.turbines.model import Model
from windftc_tools.turbines.own_deck import OwnDeck

DURATION = 630.0  # s: ten minutes after the start has died away
FULL_LOAD = 1.5  # rated winds, at which turbulence seldom reaches down to partial load


@dataclass(frozen=True)
class Tuning:
    case: Case
    draft: Draft
    analysis: Analysis
    warnings: list[str]


def report_path(out: Path) -> Path:
    return out.with_name(f"{out.stem}.tuning.html")


def tune_into(out: Path, path: Path, overrides: Sequence[str], ask: Ask | None = None) -> Tuning:
    """Write the case to `out`, and the report beside it. Neither may exist."""
    for file in (out, report_path(out)):
        check_new(file)
    tuning = tune_deck(path, overrides, ask)
    tuning.draft.data["turbine"] = _seen_from(out.parent, path)
    if tuning.draft.data["control"] == {"production": {}}:
        tuning.draft.data["control"] = "production"
    heading = [f"Written by `windftc tune`. {report_path(out).name} shows how it is controlled."]
    heading += [f"WARNING: {warning}" for warning in tuning.warnings]
    page = report_page(out.name, tuning.case, tuning.draft, tuning.analysis, tuning.warnings)
    write_new({report_path(out): page, out: tuning.draft.text(heading)})
    return tuning


def tune_deck(path: Path, overrides: Sequence[str] = (), ask: Ask | None = None) -> Tuning:
    if path.suffix.lower() != ".fst":
        raise WindftcError(f"{path}: name the main file of an OpenFAST deck, which ends in .fst.")
    deck, draft = OwnDeck(path.expanduser().absolute()), Draft()
    given = _changed(Draft(), path, overrides)
    if "turbine" in given.data:
        raise CaseError(f"{given.origin('turbine')}: the deck is the turbine. Remove this key.")
    draft.put("description", f"{path.stem}, tuned by windftc")
    draft.put("turbine", str(deck.main.path))
    draft.put("duration", DURATION, "s")
    draft.put("control.production", {})
    put_data_sheet(draft, deck, given, ask)

    model = read_model(deck.main.path)
    description, warnings = _describe(deck, model)
    if left_out := left_out_of_tuning(deck):
        warnings.append(
            f"The gains and margins are those of a model that leaves out {', '.join(left_out)}. "
            "Confirm them in OpenFAST."
        )
    draft.put("drivetrain.gear_ratio", model.figures.drivetrain.gear_ratio, "ElastoDyn's GBRatio")
    draft.put("drivetrain.rotor_radius", model.figures.rotor.tip_radius, "m; ElastoDyn's TipRad")
    inertia = float(f"{rotor_inertia(model):.5g}")
    draft.put("drivetrain.inertia", inertia, "kg·m²; of the blades, the hub and the generator")
    draft.put("model", description.model_dump(), "computed from the deck; tune again if it changes")

    source = _changed(draft, path, overrides)
    chosen = given.value_at(("control", "production"))
    changes, analysis = adjusted(source.validate(Case), chosen if isinstance(chosen, dict) else ())
    for key, (value, why) in changes.items():
        draft.put(f"control.production.{key}", value, why)
    _put_wind(draft, given, analysis.rated_wind)
    case = source.validate(Case)
    refusals = find_refusals(source, case)
    refuse({key: why for key, why in refusals.items() if source.is_overridden(key)})
    for *parents, last in refusals:  # our own keys, which one of the user's has left without effect
        del draft.value_at(".".join(map(str, parents)))[last]
    try:
        check_deck(deck, case)
    except CaseError as error:
        warnings.append(f"The deck will not run with this case as it stands. {error}")
    return Tuning(case, draft, analysis, analysis.warnings() + warnings)


def _changed(draft: Draft, path: Path, overrides: Sequence[str]) -> CaseFile:
    """Apply the user's keys to the draft. Files that they name count from the working folder."""
    source = CaseFile(path, text="")
    source.data = draft.data
    for override in overrides:
        source.override(override)
        key = override.partition("=")[0].strip().lower()
        draft.notes = {k: note for k, note in draft.notes.items() if not k.startswith(f"{key}.")}
        unit, has_unit, _ = draft.notes.get(key, "").partition("; ")
        draft.notes[key] = f"{unit}; {GIVEN}" if has_unit else GIVEN
    replace_production(source)
    anchor_paths(source.data, Path.cwd())
    return source


def _describe(deck: OwnDeck, model: Model) -> tuple[Description, list[str]]:
    if model.figures.platform is None:
        return describe(model), []
    if deck.floats:
        return describe(model, Floater(deck).matrices, floats=True), []
    try:
        if deck.main.number("CompSub") != 1:
            raise deck.main.error("CompSub", "only SubDyn's substructure is read.")
        base = fixed_base(model)
    except CaseError as error:
        return describe(model), [
            "The tower's modes are those on a rigid base, and so too high. If you know them, tune "
            f"again with --set model.tower.frequency_hz=… and --set model.sideways_hz=…. {error}"
        ]
    return describe(model, lambda _: np.array([base.mass, base.damping, base.stiffness])), []


def _put_wind(draft: Draft, given: CaseFile, rated_wind: float) -> None:
    keys = given.data.get("wind", {})
    if isinstance(keys, dict) and not keys.keys() & {"file"}:
        speed = {} if "schedule" in keys else {"speed": math.ceil(FULL_LOAD * rated_wind)}
        note = f"at full load; the rated wind is {rated_wind:.1f} m/s"
        draft.put("wind", speed | {"turbulence": "B"} | keys, "" if keys else note)


def _seen_from(folder: Path, deck: Path) -> str:
    """A relative path lets the two move together, unless they share no folder but the root."""
    folder, deck = folder.resolve(), deck.expanduser().parent.resolve() / deck.name
    is_near = Path(os.path.commonpath([folder, deck])) != Path(deck.anchor)
    return os.path.relpath(deck, folder) if is_near else str(deck)
