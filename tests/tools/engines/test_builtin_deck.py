"""The built-in engine on a user's deck. Our own exported decks play that part."""

import re
from collections import defaultdict
from itertools import islice

import numpy as np
import pytest
import yaml

from own_files import FIGURES
from places import DATA
from studies.rosco import edit
from windftc.core.errors import CaseError
from windftc_tools.case.loading import load_case
from windftc_tools.engines.builtin.deck import open_deck
from windftc_tools.engines.builtin.sea import fixed_base
from windftc_tools.engines.builtin.structure import Structure
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.environment.deck_waves import deck_waves, ranlux
from windftc_tools.formats.input_file import InputFile
from windftc_tools.loads.plan import load_plan
from windftc_tools.runs.simulation import simulate
from windftc_tools.tuning.runner import tune_deck
from windftc_tools.turbines.aero import rotor_loads
from windftc_tools.turbines.deck import read_model
from windftc_tools.turbines.deck.airfoil import between, read_airfoil
from windftc_tools.turbines.deck.approximations import left_out_of_a_run, left_out_of_tuning
from windftc_tools.turbines.model import load_model
from windftc_tools.turbines.own_deck import OwnDeck

STEADY = ["wind.speed=16", "wind.turbulence=0", "duration=8"]


@pytest.fixture(scope="module")
def jacket(tmp_path_factory):
    case = load_case("baseline", ["turbine=jacket", *STEADY])
    main = export_deck(case, tmp_path_factory.mktemp("jacket"))
    sea = {"WaveMod": 2, "WaveTMax": 3600, "WaveDT": 0.25, "WaveHs": 4.0, "WaveTp": 9.0}
    sea |= {"WavePkShp": "default", "WvLowCOff": 0.1, "WvHiCOff": 3.0, "WaveNDAmp": False}
    edit(module(main, "SeaStFile"), **sea, **{"WaveSeed(2)": "RANLUX"})
    return main


def module(deck, name):
    return InputFile(deck).file(name) if name else deck


def test_our_own_deck_reads_back_as_our_model(deck):
    ours, read = load_model("onshore"), read_model(deck)
    first_modes = np.s_[-5:, -5:]
    for matrix in ("mass", "stiffness", "damping"):
        expected = getattr(Structure(ours), matrix)
        assert getattr(Structure(read), matrix)[first_modes] == pytest.approx(expected, abs=1e-3)
    assert rotor_loads(read, 9, 1.1, 0) == pytest.approx(rotor_loads(ours, 9, 1.1, 0), rel=0.02)


def test_the_model_follows_the_files(deck):
    first = read_model(deck)
    assert read_model(deck) is first
    edit(deck, AirDens=1.0)
    thinner = rotor_loads(read_model(deck), 9, 1.1, 0)
    assert thinner == pytest.approx(np.divide(rotor_loads(first, 9, 1.1, 0), 1.225))


def test_constants_that_an_airfoil_leaves_out_are_fitted(tmp_path):
    angles = np.arange(-30.0, 31.0)
    normal = 6.0 * np.radians(np.clip(angles, -10, 10) + 2)
    lift, drag = normal / np.cos(np.radians(angles)), 0.01 + 1e-7 * angles**2
    lines = ["! An airfoil", "!", "2 NumTabs"]
    for control, factor in ((-10, 0.5), (10, 1.5)):
        lines += ["1.0 Re", f"{control} UserProp", "False InclUAdata", "61 NumAlf", "! a comment"]
        lines += [f"{a}, {factor * cl}, {cd}" for a, cl, cd in zip(angles, lift, drag, strict=True)]
    (path := tmp_path / "airfoil.dat").write_text("\r\n".join(lines))
    polars = read_airfoil(path, [0, 1, 2])
    middle = between(polars, [polar.control for polar in polars], 0.0)
    assert middle.table[:, 1] == pytest.approx(lift)
    assert middle.constants == pytest.approx({"alpha0": -2, "C_nalpha": 6, "Cd0": 0.01}, rel=0.01)
    path.write_text("\n".join(lines[:-1]))
    with pytest.raises(CaseError, match="NumAlf: its table should have 61 rows, and has 60"):
        read_airfoil(path, [0, 1, 2])


def test_our_own_deck_runs_like_our_turbine(load):
    own, ours = (
        simulate(load(*STEADY), "builtin"),
        simulate(load_case("baseline", STEADY), "builtin"),
    )
    for name in ("GenPwr", "GenSpeed", "BldPitch1", "RootMyb1", "TwrBsMyt", "TTDspFA"):
        assert own[name].mean() == pytest.approx(ours[name].mean(), rel=0.03), name


def test_locked_parts_stay_still_and_the_gearbox_takes_its_share(deck, load):
    locked = "FlapDOF1 FlapDOF2 EdgeDOF DrTrDOF YawDOF TwFADOF1 TwFADOF2 TwSSDOF1 TwSSDOF2"
    edit(module(deck, "EDFile"), GBoxEff=90, **dict.fromkeys(locked.split(), False))
    run = simulate(load(*STEADY), "builtin")
    assert not np.any([run[name] for name in ("TTDspFA", "TTDspSS", "NacYaw")])
    assert run["GenSpeed"] == pytest.approx(97 * run["RotSpeed"])
    assert 97 * run["GenTq"].mean() / run["RotTorq"].mean() == pytest.approx(0.9, abs=0.005)


def test_a_shaft_too_stiff_for_the_step_gets_shorter_steps(deck, load):
    edit(module(deck, "EDFile"), DTTorSpr=5e11)
    assert simulate(load(*STEADY), "builtin")["RotSpeed"] == pytest.approx(12.1, abs=0.4)


def test_a_deck_keeps_its_own_wind_and_start(deck, load):
    wind = {"WindType": 1, "HWindSpeed": 10, "RefHt": 45, "PLexp": 0.5, "PropagationDir": 30}
    edit(module(deck, "InflowFile"), **wind)
    edit(module(deck, "EDFile"), RotSpeed=7, Azimuth=40, NacYaw=-30)
    edit(module(deck, "ServoFile"), YawNeut=-30)
    run = simulate(load(), "builtin")
    assert [run[name][0] for name in ("RotSpeed", "Azimuth", "NacYaw")] == pytest.approx(
        [7, 40, -30]
    )
    speed = 10 * (90 / 45) ** 0.5
    assert run["Wind1VelY"] == pytest.approx(-speed / 2, rel=1e-3)


def test_a_lagging_wake_lets_the_thrust_overshoot_in_a_gust(deck, load):
    gust = ["wind.schedule=[[0, 6], [5, 6], [5.5, 9]]", "wind.turbulence=0", "duration=8"]
    steady = simulate(load(*gust), "builtin")["RotThrust"]
    edit(module(deck, "AeroFile"), DBEMT_Mod=1, tau1_const=20)
    lagging = simulate(load(*gust), "builtin")["RotThrust"]
    assert lagging[-100:].mean() > 1.03 * steady[-100:].mean()


def test_blade_faults_act_in_the_built_in_engine_and_openfast_refuses_them(load, tmp_path):
    iced = load(*STEADY, "faults=[{kind: ice, blade: all, start: 4}]")
    clean, run = simulate(load(*STEADY), "builtin"), simulate(iced, "builtin")
    assert np.array_equal(run["RotTorq"][:300], clean["RotTorq"][:300])
    assert run["RotSpeed"][-1] < clean["RotSpeed"][-1] - 0.05
    with pytest.raises(CaseError, match="OpenFAST cannot have ice"):
        export_deck(iced, tmp_path / "exported")


@pytest.mark.parametrize(
    ("file", "name", "value", "lack"),
    [
        (None, "Gravity", 3.7, "gravity"),
        (None, "MirrorRotor", True, "rotor that turns"),
        ("EDFile", "PtfmPDOF", True, "moving base"),
        ("EDFile", "GenDOF", False, "rotor at a fixed speed"),
        ("EDFile", "PreCone(3)", -4, "blades that differ"),
        ("EDFile", "PitchDOF", True, "pitch actuator"),
        ("AeroFile", "Wake_Mod", 3, "free vortex wake"),
        ("ServoFile", "NumTStC", 1, "structural control"),
        ("InflowFile", "WindType", 5, "wind of this type"),
        ("InflowFile", "VFlowAng", 8, "inclined wind"),
    ],
)
def test_what_it_cannot_model_is_refused_by_name(deck, load, file, name, value, lack):
    edit(module(deck, file), **{name: value})
    message = rf"line \d+: {re.escape(name)}: the built-in engine has no {lack}"
    with pytest.raises(CaseError, match=message):
        simulate(load("actuators=ideal"), "builtin")


@pytest.mark.parametrize(
    ("file", "name", "value"),
    [
        ("AeroFile", "TwrPotent", 2),
        ("AeroFile", "TwrShadow", 1),
        ("AeroFile", "AoA34", False),
        ("AeroFile", "Skew_Mod", -1),
        ("AeroFile", "BEM_Mod", 2),
        ("AeroFile", "SectAvg", True),
        ("AeroFile", "UA_Mod", 4),
        ("AeroFile", "FLookup", False),
        ("AeroFile", "AFTabMod", 2),
        ("EDFile", "TTDspFA", 1),
        ("EDFile", "OoPDefl", -2),
        ("InflowFile", "VelInterpCubic", True),
    ],
)
def test_what_it_runs_without_gets_a_notice(deck, load, capsys, file, name, value):
    open_deck(load())
    assert "leaves out" not in capsys.readouterr().err
    edit(module(deck, file), **{name: value})
    open_deck(load())
    assert f"the built-in engine leaves out {name} {value} (" in capsys.readouterr().err


def test_sweep_and_an_airfoils_own_constants_are_named(deck):
    edit(next(deck.parent.glob("Airfoils/*_05.dat")), T_f0=5)
    blade = InputFile(module(module(deck, "AeroFile"), "ADBlFile(1)"))
    span, prebend, _, *rest = blade.lines[-1].split()
    blade.lines[-1] = " ".join([span, prebend, "-3", *rest])
    blade.write(deck.parent, blade.path.name)
    found = left_out_of_a_run(OwnDeck(deck), keeps_wind=True)
    assert [text.partition(" (")[0] for text in found] == ["BlSwpAC 3", "T_f0 5"]


def test_tuning_warns_of_what_its_model_lacks(deck):
    assert left_out_of_tuning(OwnDeck(deck)) == []
    deck.with_name("damper.dat").write_text("--- StC ---\nA title\n1 StC_DOF_MODE\n")
    edit(module(deck, "ServoFile"), NumTStC=1, TStCfiles="damper.dat", DLL_Ramp=True)
    ratings = ["ratings.power=5e6", "ratings.generator_speed=122.9"]
    assert "a model that leaves out NumTStC 1 (" in " ".join(tune_deck(deck, ratings).warnings)
    edit(module(deck, "AeroFile"), Skew_Mod=-1, UA_Mod=4)
    edit(module(deck, "EDFile"), **{"TipMass(2)": 50})
    names = [text.split()[0] for text in left_out_of_tuning(OwnDeck(deck))]
    assert names == ["NumTStC", "TipMass(2)", "Skew_Mod"]


def test_every_input_is_read_or_known_to_change_nothing(jacket, case_file, monkeypatch):
    read, entry = defaultdict(set), InputFile._entry

    def note(file, name):
        read[file.path].add(name.lower())
        return entry(file, name)

    monkeypatch.setattr(InputFile, "_entry", note)
    simulate(load_case(str(case_file(f"turbine: {jacket}{FIGURES}")), ["duration=0.1"]), "builtin")
    known = yaml.safe_load((DATA / "inputs_not_read.yaml").read_text())
    is_known = re.compile("|".join(" ".join(known.values()).split()), re.IGNORECASE).fullmatch
    files = (
        "",
        "EDFile",
        "ServoFile",
        "InflowFile",
        "AeroFile",
        "SeaStFile",
        "HydroFile",
        "SubFile",
    )
    for path in (module(jacket, name) for name in files):
        lines = InputFile(path).lines
        inputs = {n for n, e in InputFile(path).entries.items() if " - " in lines[e.line]}
        assert len(inputs) > 20
        assert [name for name in inputs - read[path] if not is_known(name)] == [], path


def test_load_cases_take_a_deck_once_they_know_its_rated_wind(load, tmp_path):
    load().save(tmp_path / "mine.yaml")
    (path := tmp_path / "loads.yaml").write_text("case: mine.yaml\ndlcs: ['3.1']\n")
    with pytest.raises(CaseError, match=r"wind\.rated: the default is the NREL"):
        load_plan(path)
    path.write_text(f"{path.read_text()}wind: {{rated: 10}}")
    case = next(each.case for each in load_plan(path).entries if each.case.wind.speed == 10)
    assert case.start == "rest"
    assert simulate(case.model_copy(update={"duration": 1}), "builtin")["RotSpeed"][0] == 0


def test_subdyns_jacket_reduces_to_ours(jacket):
    read, ours = fixed_base(read_model(jacket)), fixed_base(load_model("jacket"))
    assert np.diag(read.stiffness) == pytest.approx(np.diag(ours.stiffness), rel=1e-3)
    assert np.diag(read.mass) == pytest.approx(np.diag(ours.mass), rel=0.03)
    assert read.damping == pytest.approx(ours.damping)


def test_the_sea_has_the_decks_height(jacket):
    assert 4 * deck_waves(OwnDeck(jacket)).series().std() == pytest.approx(4.0, rel=0.01)


def test_ranlux_gives_its_published_numbers():
    """Its author's test program lists these for the default seed: numbers 1, 2, 101 and 102."""
    numbers = list(islice(ranlux(0), 102))
    assert numbers[:2] + numbers[100:] == pytest.approx(
        [0.53981817, 0.76155043, 0.43156743, 0.03774416], abs=1e-7
    )


@pytest.mark.openfast
def test_both_engines_meet_the_same_waves(jacket, case_file):
    case = load_case(str(case_file(f"turbine: {jacket}{FIGURES}")), [*STEADY[:2], "duration=2"])
    ours, theirs = (simulate(case, engine)["Wave1Elev"] for engine in ("builtin", "openfast"))
    assert ours == pytest.approx(
        theirs, abs=0.02
    )  # m; the two interpolate between samples differently
