"""The inputs that put a turbine at sea: SeaState and HydroDyn, with SubDyn or with MAP++."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from windftc_tools.case.schema import Case
from windftc_tools.engines.job import Job
from windftc_tools.engines.openfast.options import Inputs
from windftc_tools.environment import waves
from windftc_tools.turbines.barge import hydrostatic_stiffness, potential_flow
from windftc_tools.turbines.deck.elastodyn import PLATFORM_FREEDOMS
from windftc_tools.turbines.jacket import Lattice, build_lattice
from windftc_tools.turbines.model import GRAVITY, WATER_DENSITY, Barge, Jacket, Platform, load_model
from windftc_tools.turbines.mooring import MooringSystem

WAVE_FILE, POTENTIAL_FILE = "waves", "barge_potential_flow"

# The jacket's wave loads are found at nodes this far apart: close near the surface, where the
# water moves most, and at the joints alone below. OpenFAST's cost grows fast with their number.
NODE_SPACING, SURFACE_LAYER, JOINTS_ONLY = 5.0, -10.0, 100.0

TIGHT_COUPLING, ADAMS_MOULTON = 3, 4  # the latter is SubDyn's implicit integrator
LOOSE_JACKET_STEP = 0.00625  # s; loose coupling diverges at twice this


def add_sea(deck: dict[str, Any], job: Job, folder: Path) -> None:
    """Add the sea's modules to `deck`, and write the files that they name."""
    figures, platform, record = job.model.figures, job.model.figures.platform, job.waves
    assert platform and record
    write_waves(record, folder / WAVE_FILE)
    deck["Fst"] |= {
        "CompSeaSt": 1,
        "CompHydro": 1,
        "WtrDens": WATER_DENSITY,
        "WtrDpth": platform.water_depth,
    }
    deck["ElastoDyn"] |= _platform(platform)
    deck["SeaState"] |= {
        "WvKinFile": WAVE_FILE,
        "WaveTMax": record.duration,
        "WaveDT": waves.TIME_STEP,
        "WvHiCOff": waves.HIGHEST_FREQUENCY,
    }
    if figures.jacket:
        _add_jacket(deck, figures.jacket, job)
    if figures.barge:
        _add_barge(deck, figures.barge, job, folder)


def write_waves(record: waves.WaveRecord, root: Path) -> None:
    elevation = record.series()
    times = waves.TIME_STEP * np.arange(record.steps + 1)
    rows = np.column_stack([times, np.append(elevation, elevation[0])])
    np.savetxt(root.with_suffix(".Elev"), rows, "%.6f", header="Time (s), elevation (m)")


def _platform(platform: Platform) -> Inputs:
    return {
        **{f"Ptfm{freedom}DOF": True for freedom in PLATFORM_FREEDOMS},
        **dict(zip(("PtfmRIner", "PtfmPIner", "PtfmYIner"), platform.inertia, strict=True)),
        "PtfmMass": platform.mass,
        "PtfmCMzt": platform.centre_height,
        "PtfmRefzt": platform.reference_height,
    }


def _wave_grid(job: Job, reach: float) -> Inputs:
    """Cover `reach` metres each way. The crests are long, so the grid may be coarse along them."""
    assert job.case.waves
    peak_length = GRAVITY * job.case.waves.period**2 / (2 * np.pi)
    points = math.ceil(reach / max(min(peak_length / 24, 10.0), 2.0)) + 1
    return {"X_HalfWidth": reach, "Y_HalfWidth": reach, "NX": points, "NY": 2}


def _table(count: str | None, columns: str, rows: Iterable[Sequence[Any]]) -> Inputs:
    """Turn rows into openfast-io's form of a table: one list for each column, and their length."""
    listed = list(rows)
    table: Inputs = dict(zip(columns.split(), map(list, zip(*listed, strict=True)), strict=True))
    return table | ({count: len(listed)} if count else {})


def _strips(joints: Iterable[Sequence[float]], tubes: list[Any], members: list[Any]) -> Inputs:
    """HydroDyn's strip-theory tables. A member is its joints, tube, node spacing and PropPot."""
    return (
        _table(
            "NJoints",
            "JointID Jointxi Jointyi Jointzi JointAxID JointOvrlp",
            ((number, *place, 1, 0) for number, place in enumerate(joints, 1)),
        )
        | _table(
            "NPropSetsCyl",
            "CylPropSetID CylPropD CylPropThck",
            ((number, *tube) for number, tube in enumerate(tubes, 1)),
        )
        | _table(
            "NMembers",
            "MemberID MJointID1 MJointID2 MPropSetID1 MPropSetID2 MDivSize PropPot "
            "MSecGeom MSpinOrient MCoefMod MHstLMod",
            (
                (number, start, end, tube, tube, spacing, in_potential_flow, 1, 0.0, 1, 1)
                for number, (start, end, tube, spacing, in_potential_flow) in enumerate(members, 1)
            ),
        )
    )


def _add_barge(deck: dict[str, Any], barge: Barge, job: Job, folder: Path) -> None:
    mooring = MooringSystem.of(job.model)
    _write_wamit_files(barge, folder / POTENTIAL_FILE)
    deck["Fst"] |= {"CompMooring": 1}
    deck["ElastoDyn"] |= dict(zip(("PtfmSurge", "PtfmSway"), job.first_offset, strict=True))
    # The lines are straight near this offset, so the barge cannot leave the grid.
    deck["SeaState"] |= _wave_grid(job, math.ceil(mooring.taut_surge()) + 5.0) | {
        "Z_Depth": 40.0,
        "NZ": 10,
    }
    deck["HydroDyn"] |= _strips(
        [(0.0, 0.0, -barge.draft), (0.0, 0.0, 0.0)],
        [(barge.drag_diameter, 1e-4)],
        [(1, 2, 1, 1.0, True)],
    ) | {
        "PotMod": 1,
        "PotFile": [POTENTIAL_FILE],
        "PtfmVol0": [barge.displacement],
        "RdtnMod": 1,
        "RdtnDT": deck["Fst"]["DT"],
        "WaveDisp": 1,
        "AxCa": [0.0],
        "CylSimplCd": barge.drag_coefficient,
    }
    deck["MAP"] = _lines(mooring)


def _lines(mooring: MooringSystem) -> Inputs:
    line, nodes = mooring.line, []
    for anchor, fairlead in mooring.ends():
        nodes += [("fix", anchor[0], anchor[1], "depth"), ("vessel", *fairlead)]
    return {
        **_table(
            None,
            "Node Type X Y Z M B FX FY FZ",
            ((number, *node, 0, 0, "#", "#", "#") for number, node in enumerate(nodes, 1)),
        ),
        **_table(
            None,
            "Line LineType UnstrLen NodeAnch NodeFair Flags",
            (
                (n, "chain", line.length, 2 * n - 1, 2 * n, [])
                for n in range(1, len(nodes) // 2 + 1)
            ),
        ),
        "Diam": [line.diameter],
        "MassDenInAir": [line.mass_per_length],
        "EA": [line.axial_stiffness],
        "CB": [line.seabed_friction],
        **{name: [0.0] for name in ("CIntDamp", "Ca", "Cdn", "Cdt")},
        "Option": [],
    }


def _write_wamit_files(barge: Barge, root: Path) -> None:
    """HydroDyn reads WAMIT's formats: scaled, by period, with -1 and 0 for the limits."""
    flow, weight = potential_flow(), WATER_DENSITY * GRAVITY
    entries = np.argwhere(flow.infinite_added_mass)
    # HydroDyn insists on the zero-frequency limit, and never uses it.
    limits = {-1: flow.added_mass[0], 0: flow.infinite_added_mass}
    radiation = [
        f"{period} {i + 1} {j + 1} {mass[i, j] / WATER_DENSITY:.6e}"
        for period, mass in limits.items()
        for i, j in entries
    ]
    excitation = []
    for index, frequency in enumerate(flow.frequencies):
        period = 2 * np.pi / frequency
        mass, damping = flow.added_mass[index], flow.damping[index] / frequency
        for i, j in entries:
            values = f"{mass[i, j] / WATER_DENSITY:.6e} {damping[i, j] / WATER_DENSITY:.6e}"
            radiation.append(f"{period:.6f} {i + 1} {j + 1} {values}")
        for i, force in enumerate(flow.forces[index] / weight, start=1):
            parts = (abs(force), np.angle(force, deg=True), force.real, force.imag)
            excitation.append(f"{period:.6f} 0 {i} " + " ".join(f"{part:.6e}" for part in parts))
    stiffness = np.ndenumerate(hydrostatic_stiffness(barge) / weight)
    hydrostatics = [f"{i + 1} {j + 1} {value:.6e}" for (i, j), value in stiffness]
    for suffix, lines in ((".1", radiation), (".3", excitation), (".hst", hydrostatics)):
        root.with_suffix(suffix).write_text("\n".join(lines) + "\n", encoding="ascii")


def has_brake(case: Case) -> bool:
    """Whether the deck has a shaft brake. On the jacket it is costly, so a case must ask for it."""
    if not load_model(case.turbine).figures.jacket:
        return True
    supervisor = case.supervision
    return supervisor is not None and (supervisor.brake > 0 or case.control.discon is not None)


def _couple_jacket(deck: dict[str, Any], job: Job) -> None:
    """The stiff jacket is best solved by tight coupling, in which OpenFAST allows no brake."""
    if has_brake(job.case):
        step = job.case.time_step
        deck["Fst"] |= {"DT": step / math.ceil(step / LOOSE_JACKET_STEP - 1e-9)}
        deck["SubDyn"] |= {"IntMethod": ADAMS_MOULTON}
    else:
        deck["Fst"] |= {"ModCoupling": TIGHT_COUPLING}
        deck["ServoDyn"] |= {"HSSBrMode": 0}


def _add_jacket(deck: dict[str, Any], jacket: Jacket, job: Job) -> None:
    lattice, growth = build_lattice(jacket), jacket.marine_growth
    deck["Fst"] |= {"CompSub": 1}
    _couple_jacket(deck, job)
    deck["ElastoDyn"] |= {"PtfmHeave": -jacket.settlement}
    deck["SeaState"] |= _wave_grid(job, 10.0) | {"Z_Depth": "default", "NZ": 30}
    deck["SubDyn"] |= _beams(jacket, lattice)

    heights = lattice.joints[:, 2]
    wet = [member for member in lattice.members if heights[member.start] < 0]
    used = sorted({joint for member in wet for joint in (member.start, member.end)})
    sections = list(jacket.sections)
    members = [
        (
            used.index(member.start) + 1,
            used.index(member.end) + 1,
            sections.index(member.section) + 1,
            NODE_SPACING if heights[member.end] > SURFACE_LAYER else JOINTS_ONLY,
            False,
        )
        for member in wet
    ]
    tubes = [(tube.diameter, tube.wall) for tube in jacket.sections.values()]
    flooded = [number for number, member in enumerate(wet, 1) if member.is_leg]
    deck["HydroDyn"] |= {
        **_strips(lattice.joints[used], tubes, members),
        **_table(
            "NFillGroups",
            "FillNumM FillMList FillFSLoc FillDens",
            [(len(flooded), flooded, 0.0, WATER_DENSITY)],
        ),
        **_table(
            "NMGDepths",
            "MGDpth MGThck MGDens",
            ((z, growth.thickness, growth.density) for z in (growth.top, growth.bottom)),
        ),
        **dict.fromkeys(("CylSimplCd", "CylSimplCdMG"), jacket.drag_coefficient),
        **dict.fromkeys(("CylSimplCa", "CylSimplCaMG"), jacket.added_mass_coefficient),
    }


def _beams(jacket: Jacket, lattice: Lattice) -> Inputs:
    sections, locked = list(jacket.sections), (1,) * 6
    return {
        **_table(
            "NJoints",
            "JointID JointXss JointYss JointZss JointType JointDirX JointDirY JointDirZ JointStiff",
            ((n, *place, 1, 0.0, 0.0, 0.0, 0.0) for n, place in enumerate(lattice.joints, 1)),
        ),
        **_table(
            "NReact",
            "RJointID RctTDXss RctTDYss RctTDZss RctRDXss RctRDYss RctRDZss Rct_SoilFile",
            ((joint + 1, *locked, '""') for joint in lattice.feet),
        ),
        **_table(
            "NInterf",
            "IJointID TPID ItfTDXss ItfTDYss ItfTDZss ItfRDXss ItfRDYss ItfRDZss",
            ((joint + 1, 1, *locked) for joint in lattice.heads),
        ),
        **_table(
            "NMembers",
            "MemberID MJointID1 MJointID2 MPropSetID1 MPropSetID2 MType M_Spin M_COSMID",
            (
                (n, m.start + 1, m.end + 1, *(sections.index(m.section) + 1,) * 2, 1, 0.0, -1)
                for n, m in enumerate(lattice.members, 1)
            ),
        ),
        **_table(
            "NPropSetsCyl",
            "PropSetID1 YoungE1 ShearG1 MatDens1 XsecD XsecT",
            (
                (n, jacket.youngs_modulus, jacket.shear_modulus, t.density, t.diameter, t.wall)
                for n, t in enumerate(jacket.sections.values(), 1)
            ),
        ),
        "GuyanDamp": np.diag([0, 0, jacket.heave_damping, 0, 0, 0]),
    }
