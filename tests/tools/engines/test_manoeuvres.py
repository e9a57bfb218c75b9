"""The contactor, the brake and the yaw drive, the swap records, and a rotor that is not running."""

import subprocess

import numpy as np
import pytest

from places import DATA
from windftc.core.errors import CaseError, WindftcError
from windftc.core.turbines import MODELLED_TURBINES
from windftc.own.settings import DisconSettings
from windftc_discon.toolchain import c_compiler
from windftc_tools.case.loading import load_case
from windftc_tools.engines.limits import lacking_records
from windftc_tools.runs.simulation import simulate

STEADY = ("duration=2", "wind.turbulence=0")


@pytest.fixture(scope="module")
def manoeuvre(tmp_path_factory):
    """Return a function that runs tests/data/manoeuvre.c, and names its log by record."""
    folder = tmp_path_factory.mktemp("manoeuvre")
    library, source = folder / "manoeuvre.so", DATA / "manoeuvre.c"
    subprocess.run([*c_compiler(), "-shared", "-fPIC", source, "-o", library, "-lm"], check=True)

    def run(engine, turbine="onshore", forced="", duration=28):
        (folder / "forced.txt").write_text(forced)
        keys = [
            f"control={{discon: {{library: {library}, input: {folder / 'forced.txt'}}}}}",
            "wind={speed: 16, turbulence: 0, direction_deg: 20}",
            *(f"turbine={turbine}", f"duration={duration}", "actuators=ideal"),
        ]
        channels = simulate(load_case("baseline", keys), engine).channels
        return channels | {int(n.split("_R")[1]): v for n, v in channels.items() if "_R" in n}

    return run


def at(series, name, time):
    return np.interp(time, series["Time"], series[name])


@pytest.mark.parametrize("turbine", MODELLED_TURBINES)
def test_the_builtin_engine_obeys_the_contactor_the_brake_and_the_yaw_rate(manoeuvre, turbine):
    series = manoeuvre("builtin", turbine)
    assert at(series, "GenTq", [13.9, 14.1]) == pytest.approx([43, 0])
    assert at(series, "HSSBrTq", [17.9, 18.3, 19, 21.5]) == pytest.approx(
        [0, 14.06, 28.12, 20], 1e-3
    )
    assert abs(series["GenSpeed"][series["Time"] > 24]).min() < 1e-6
    assert series["NacYaw"][-1] == pytest.approx(-30, abs=0.05)
    heading = series["NacYaw"] + series["PtfmYaw"]
    assert np.degrees(series[37]) == pytest.approx(heading, abs=1e-3)
    assert np.degrees(series[24]) == pytest.approx(-20 - heading, abs=1e-3)


def test_the_thrust_bends_the_tower_the_way_that_the_nacelle_points(manoeuvre):
    series = manoeuvre("builtin")
    yawed = (series["Time"] > 11) & (series["Time"] < 14)
    lean = np.arctan2(series["TTDspSS"][yawed].mean(), series["TTDspFA"][yawed].mean())
    assert np.degrees(lean) == pytest.approx(-30, abs=12)  # the shaft's torque leans it too


@pytest.mark.openfast
def test_the_records_hold_what_openfast_gives(manoeuvre):
    ours, theirs = manoeuvre("builtin"), manoeuvre("openfast")
    for name in ("HSSBrTq", "NacYaw", "RotSpeed", 24, 37):
        assert (ours[name] - theirs[name]).std() < 0.05 * np.ptp(theirs[name]), name
    for record in (27, 95, 96):
        assert ours[record] == pytest.approx(theirs[record], rel=1e-3), record
    # Means over a second leave out the second tower modes, which the built-in engine lacks.
    for record in (14, 53, 54, 73, 74, 75, 76, 77, 78, 83, 84, 109, 110, 111, 112):
        one, other = (s[record][80:1440].reshape(-1, 80).mean(axis=1) for s in (ours, theirs))
        share = 0.35 if record == 111 else 0.25  # the side force is small, and mostly vibration
        # The vertical force is the rotor's weight, and hardly varies.
        room = 0.02 * abs(other.mean()) if record == 112 else share * np.ptp(other)
        assert abs(one - other).max() < room, record


@pytest.mark.openfast
def test_the_platforms_records_have_openfasts_axes_once_the_nacelle_has_yawed(manoeuvre):
    ours, theirs = (manoeuvre(engine, "barge", duration=16) for engine in ("builtin", "openfast"))
    for x, y in ((53, 54), (1001, 1002), (1004, 1005), (1007, 1008), (1010, 1011)):
        one, other = (
            (s[x] + 1j * s[y])[-400:].reshape(-1, 80).mean(axis=1) for s in (ours, theirs)
        )
        # In the nacelle's axes, which have turned by 30°, this share would be a half.
        assert np.linalg.norm(one - other) < 0.25 * np.linalg.norm(other), x
    assert theirs[37] - theirs[1006] == pytest.approx(np.radians(theirs["NacYaw"]), abs=0.005)


@pytest.mark.parametrize(
    ("forced", "message"),
    [
        ("35 2", r"contactor \(record 35\) is 2"),
        ("36 3", r"brake's status \(record 36\) is 3"),
        ("48 nan", r"yaw rate \(record 48\) is not finite"),
        ("102 4", "demands a yaw torque"),
    ],
)
def test_a_demand_that_the_engine_cannot_follow_stops_it(manoeuvre, forced, message):
    with pytest.raises(WindftcError, match=message):
        manoeuvre("builtin", forced=forced)


def feathered(*keys, engine="builtin"):
    waiting = "supervisor={commands: {kind: start, at: 99}, yaw_rate_deg_s: 0}"
    steady = "wind={speed: 20, turbulence: 0}"
    return simulate(load_case("baseline", ["duration=20", waiting, steady, *keys]), engine)


def test_an_idling_rotor_starts_at_its_steady_speed_and_a_resting_one_at_none():
    idling, resting = (
        feathered(f"start={start}", "limits.pitch_max_deg=80") for start in ("idling", "rest")
    )
    assert (idling["BldPitch1"][0], resting["BldPitch1"][0]) == pytest.approx((80, 80))
    assert idling["RotSpeed"][0] > 0.3
    assert idling["RotSpeed"].mean() == pytest.approx(idling["RotSpeed"][0], rel=0.1)
    assert resting["RotSpeed"][0] == 0
    assert resting["RotSpeed"][-1] > 0.3


@pytest.mark.parametrize(("direction", "channel", "sign"), [(180, "Myt", -1), (90, "Mxt", 1)])
def test_wind_from_behind_or_aside_pushes_a_parked_turbine_its_own_way(direction, channel, sign):
    turned = feathered("start=rest", f"wind.direction_deg={direction}")
    calm = feathered("start=rest", "wind.speed=3")
    assert sign * (turned[f"TwrBs{channel}"] - calm[f"TwrBs{channel}"]).mean() > 3000


@pytest.mark.parametrize(
    ("turbine", "engine", "words"),
    [
        ("barge", "builtin", "lacks the second tower modes"),
        ("benchmark", "builtin", "lacks all loads"),
        ("jacket", "openfast", "Records 36 and 107 have no effect"),
    ],
)
def test_a_wrapped_library_is_told_what_the_engine_lacks(turbine, engine, words, case_file):
    library = case_file("", "mine.so")
    case = load_case(str(case_file(f"turbine: {turbine}")))
    assert lacking_records(engine, case) is None
    wrapped = case.control.model_copy(update={"discon": DisconSettings(library=library)})
    assert words in lacking_records(engine, case.model_copy(update={"control": wrapped}))


@pytest.mark.openfast
def test_a_case_records_further_channels_of_openfast():
    case = load_case("baseline", [*STEADY, "channels=[oopdefl1, RtTSR, GenPwr]"])
    series = simulate(case, "openfast")
    assert series["OoPDefl1"].max() > 1
    assert series["RtTSR"][0] == pytest.approx(12.1 * np.pi / 30 * 63 / 18, rel=0.03)
    with pytest.raises(CaseError, match="channels: OpenFAST gives no TwHt9ALxt"):
        simulate(load_case("baseline", [*STEADY, "channels=TwHt9ALxt"]), "openfast")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("OoPDefl1", "the built-in engine has no OoPDefl1"),
        ("OoPDef1", "Did you mean 'OoPDefl1'"),
        ("HydroFxi", "HydroDyn's, and the onshore turbine does not use"),
    ],
)
def test_a_channel_that_the_run_cannot_have_is_refused(name, message):
    with pytest.raises(CaseError, match=message):
        simulate(load_case("baseline", [*STEADY, f"channels=[{name}]"]), "builtin")


def test_only_our_models_take_a_start():
    with pytest.raises(CaseError, match="start: only onshore, jacket and barge"):
        load_case("benchmark", ["start=rest"])
