"""Writes an OpenFAST deck that holds all its files, and names them by relative paths."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

from windftc.core.errors import CaseError, notify
from windftc.core.units import DEGREE
from windftc_tools.case.schema import Case, keys_as_yaml
from windftc_tools.engines.channels import channels_for
from windftc_tools.engines.job import Job, prepare
from windftc_tools.engines.openfast import blade_faults, turbine_inputs
from windftc_tools.engines.openfast.options import fixed_inputs
from windftc_tools.engines.openfast.sea_inputs import add_sea
from windftc_tools.engines.own_deck.gather import Gatherer
from windftc_tools.engines.own_deck.stage import stage_deck
from windftc_tools.formats.bts import WindFile
from windftc_tools.formats.uniform_wind import write_uniform_wind
from windftc_tools.system.files import whole_folder
from windftc_tools.turbines.aero import OperatingPoint
from windftc_tools.turbines.model import AIR_DENSITY, GRAVITY
from windftc_tools.turbines.own_deck import UNIFORM_WIND

CASE_FILE = "case.yaml"


def export_deck(case: Case, folder: Path) -> Path:
    """Write the deck of `case` to a new or empty folder, and return its main file."""
    with whole_folder(folder) as work, tempfile.TemporaryDirectory() as scratch:
        main_file = write_deck(prepare(case, Path(scratch, "log")), work, is_movable=True)
    return folder / main_file.name


def write_deck(job: Job, folder: Path, is_movable: bool = False) -> Path:
    """Fill `folder`, and return the deck's main file. A movable one has the user's files too."""
    folder.mkdir(exist_ok=True)
    case, gatherer = job.case, Gatherer(folder) if is_movable else None
    if case.has_own_turbine:
        blade_faults.refuse_on_deck(case)
        wind = None if case.keeps_deck_wind else job.wind
        start = _start_of_deck(job)
        main_file = stage_deck(case, job.library.name, CASE_FILE, folder, wind, start, gatherer)
    else:
        main_file = _write_model(job, folder)
    shutil.copy(job.library, folder / job.library.name)
    keys = case.model_dump(mode="json")
    if case.wind.file and (gatherer or not case.has_own_turbine):
        keys["wind"]["file"] = _wind_name(job)
    if gatherer:
        gatherer.move_case(keys)
        keys["checksums"] = []  # they are of the originals
        keys["turbine"] = main_file.name if case.has_own_turbine else case.turbine
    (folder / CASE_FILE).write_text(keys_as_yaml(keys), encoding="utf-8")
    return main_file


def _start_of_deck(job: Job) -> OperatingPoint | None:
    """A deck keeps its own start, unless the case describes another wind."""
    if not job.case.describes_wind:
        return None
    try:
        _ = job.model
    except CaseError as error:
        if job.case.start != "production":
            raise
        notify(f"the run starts as ElastoDyn's file says, and not steady for its wind: {error}")
        return None
    return job.start


def _write_model(job: Job, folder: Path) -> Path:
    from openfast_io.FAST_writer import InputWriter_OpenFAST

    if "openfast" not in job.case.traits.engines:
        raise CaseError("turbine: the benchmark has no OpenFAST model. Use '--engine builtin'.")
    blade_faults.refuse_timed_changes(job.case)
    tower, wind = job.model.figures.tower, job.wind
    is_bare = isinstance(wind, WindFile) and wind.tower_points == 0 and wind.bottom > tower.base
    if tower.meets_wind and is_bare:
        raise CaseError(
            f"{job.case.wind.file}: wind.file: OpenFAST needs the wind along the tower, and this "
            "file has none below its grid. Make it with WrADTWR set to True in TurbSim."
        )
    writer = InputWriter_OpenFAST()
    writer.fst_vt = _inputs(job)
    blade_faults.add_rough_blades(writer.fst_vt, job)
    if job.waves:
        add_sea(writer.fst_vt, job, folder)
    writer.FAST_runDirectory = str(folder)
    writer.FAST_namingOut = job.case.turbine
    writer.execute()
    blade_faults.add_heavy_blades(Path(writer.FAST_InputFileOut), job.case)
    if isinstance(wind, WindFile):
        shutil.copyfile(wind.path, folder / _wind_name(job))
    else:  # as we have read it, whatever its encoding
        write_uniform_wind(folder / _wind_name(job), wind.table)
    return Path(writer.FAST_InputFileOut)


def _wind_name(job: Job) -> str:
    return "wind.bts" if isinstance(job.wind, WindFile) else "wind.wnd"


def _inflow(job: Job) -> dict[str, Any]:
    hub = job.model.hub_height
    inputs = {"PropagationDir": round(job.wind_direction / DEGREE, 9), "WindVziList": [hub]}
    if isinstance(job.wind, WindFile):
        return inputs | {"FileName_BTS": _wind_name(job)}
    return inputs | {
        "WindType": UNIFORM_WIND,
        "FileName_Uni": _wind_name(job),
        "FileName_BTS": "unused",
        "RefHt_Uni": hub,
        "RefLength": job.model.diameter,
    }


def _inputs(job: Job) -> dict[str, Any]:
    case, model = job.case, job.model
    deck: dict[str, Any] = fixed_inputs()
    deck["Fst"] |= {
        # OpenFAST rounds up to a whole step, so a rounding error here must not add one.
        "TMax": round(case.steps * case.time_step, 9),
        "DT": case.time_step / job.substeps,
        "DT_Out": case.time_step,
        "Gravity": GRAVITY,
        "AirDens": AIR_DENSITY,
    }
    deck["InflowWind"] |= _inflow(job)
    deck["ServoDyn"] |= {
        "GenEff": 100 * case.ratings.efficiency,
        "YawNeut": job.heading / DEGREE,
        "YawSpr": model.figures.nacelle.yaw_stiffness,
        "YawDamp": model.figures.nacelle.yaw_damping,
        "HSSBrTqF": model.figures.drivetrain.brake_torque,
        "HSSBrDT": model.figures.drivetrain.brake_time,
        "DLL_FileName": job.library.name,
        "DLL_InFile": CASE_FILE,
        "DLL_DT": case.time_step,
    }
    deck["ElastoDyn"] |= turbine_inputs.structure(model, job.start)
    deck["ElastoDyn"]["NacYaw"] = job.heading / DEGREE
    deck["ElastoDynBlade"] |= turbine_inputs.blade_structure(model)
    deck["ElastoDynTower"] |= turbine_inputs.tower_structure(model)
    deck["ElastoDyn"]["Azimuth"] = case.start_azimuth_deg or 0.0
    deck["AeroDyn"] |= turbine_inputs.aerodynamics(model, deck.pop("Airfoil"))
    deck["AeroDynBlade"] = turbine_inputs.blade_aerodynamics(model)
    deck["outlist"] = {name: dict.fromkeys(own, True) for name, own in channels_for(case).items()}
    return deck | {name: [] for name in ("BStC", "NStC", "TStC", "SStC", "BeamDyn")}
