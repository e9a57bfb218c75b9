"""The faults of the rotor, the yaw system and the load sensors, against first principles."""

from functools import cache

import numpy as np
import pytest
from pydantic import ValidationError

from windftc.core.errors import CaseError
from windftc_tools.case.schema import Case
from windftc_tools.runs.simulation import simulate

ENGINES = ["builtin", pytest.param("openfast", marks=pytest.mark.openfast)]
WEIGHT = 3560.0  # kN·m: a blade's, about its root (Jonkman et al., 2009, table 2-2)


def run(engine="builtin", duration=30, wind=None, **keys):
    wind = {"speed": 16, "turbulence": 0, "shear": 0} | (wind or {})
    case = {"duration": duration, "time_step": 0.05, "wind": wind} | keys
    return simulate(Case.model_validate(case), engine).channels


def over_revolutions(channels, values):
    """Return the mean over the last two revolutions."""
    azimuth = np.unwrap(np.radians(channels["Azimuth"]))
    return values[azimuth > azimuth[-1] - 4 * np.pi].mean()


@cache
def faulty(engine):
    mass = {"kind": "added_mass", "blade": 2, "fraction": 0.1}
    return run(engine, faults=[mass, {"kind": "ice", "blade": 3, "lost_lift": 0.2}])


def in_plane(channels, blade):
    pitch = np.radians(channels[f"BldPitch{blade}"])
    return channels[f"RootMxb{blade}"] * np.cos(pitch) + channels[f"RootMyb{blade}"] * np.sin(pitch)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_heavy_blade_has_more_weight_at_its_root(engine):
    channels = faulty(engine)
    azimuth = np.radians(channels["Azimuth"])
    sound, heavy = (
        over_revolutions(channels, 2 * in_plane(channels, b + 1) * np.sin(azimuth + b * 2.0944))
        for b in (0, 1)
    )
    assert heavy - sound == pytest.approx(0.1 * WEIGHT, rel=0.3)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_iced_blade_gives_less_thrust_and_less_torque(engine):
    channels = faulty(engine)
    thrust = [over_revolutions(channels, channels[f"RootMyc{b}"]) for b in (1, 3)]
    torque = [over_revolutions(channels, in_plane(channels, b)) for b in (1, 3)]
    assert 0.8 < thrust[1] / thrust[0] < 0.92
    assert 0.65 < torque[1] / torque[0] < 0.85


@pytest.mark.parametrize("actuators", ["modelled", "ideal", "electric"])
def test_a_misaligned_blade_turns_and_its_sensor_does_not(actuators):
    fault = {"kind": "pitch_misalignment", "blade": 2, "offset_deg": -2, "start": 5, "end": 15}
    channels = run(duration=20, actuators=actuators, faults=[fault])
    time, turned = channels["Time"], channels["BldPitch2"] - channels["BldPitch1"]
    assert turned[(time > 8) & (time < 12)] == pytest.approx(-2, abs=0.15)
    assert turned[time > 16] == pytest.approx(0, abs=0.15)
    assert channels["PitchMeas2"] == pytest.approx(channels["PitchMeas1"], abs=0.15)


def test_the_built_in_engine_starts_and_ends_a_change_of_the_blade():
    channels = run(
        duration=40, faults=[{"kind": "erosion", "blade": "all", "start": 10, "end": 25}]
    )
    healthy = run(duration=40)
    lost = healthy["BldPitch1"] - channels["BldPitch1"]
    assert not lost[channels["Time"] < 10].any()
    assert lost[channels["Time"] < 25][-1] > 0.3
    assert abs(lost[-1]) < 0.1


@pytest.mark.openfast
def test_openfast_refuses_a_change_of_the_blade_in_mid_run():
    with pytest.raises(CaseError, match=r"faults\.0\.start: .* holds for the whole run"):
        run("openfast", faults=[{"kind": "added_mass", "start": 10}])


@pytest.mark.parametrize(
    ("direction", "fault", "turn"),
    [(0, {"kind": "vane_offset", "offset_deg": 15}, 15), (15, {"kind": "stuck_yaw"}, 0)],
)
def test_the_nacelle_follows_the_vane_unless_its_drive_is_stuck(direction, fault, turn):
    keys = {"supervisor": {"yaw_rate_deg_s": 1}, "faults": [fault]}
    channels = run(duration=60, wind={"direction_deg": direction}, **keys)
    assert channels["YawRateDem"].any()
    assert channels["NacYaw"][-1] == pytest.approx(turn, abs=2.5)


@pytest.mark.parametrize(
    ("sensor", "channel", "size", "error"),
    [
        ({"sensor": "root_moment", "blade": 2}, "MycMeas2", {"offset": 5e5}, 500),
        ({"sensor": "root_moment", "blade": 2}, "MxcMeas2", {"offset": 5e5}, 500),
        ({"sensor": "fore_aft_acceleration"}, "AccFAMeas", {"offset": 2}, 2),
        ({"sensor": "sideways_acceleration"}, "AccSSMeas", {"offset": 2}, 2),
        ({"sensor": "azimuth"}, "AzimMeas", {"offset_deg": 40}, 40),
        ({"sensor": "power"}, "GenPwrMeas", {"offset": 5e5}, 500),
        ({"sensor": "wind"}, "WindMeas", {"offset": 3}, 3),
    ],
)
def test_each_sensor_fails_for_its_time(sensor, channel, size, error):
    def readings(start):
        fault = {"kind": "sensor_offset", "start": start, "end": start + 1} | sensor | size
        return run(duration=3, faults=[fault])[channel]

    added = readings(1) - readings(100)
    assert added[20:40] == pytest.approx(error, rel=1e-3)
    assert not added[:20].any()
    assert not added[40:].any()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"faults": ["stuck_yaw"]}, "no effect without yaw control"),
        ({"faults": ["vane_offset"], "supervisor": {"yaw_rate_deg_s": 0}}, "without yaw control"),
        ({"faults": ["ice"], "turbine": "benchmark"}, "needs blades"),
        ({"faults": ["ice", {"kind": "erosion", "blade": "all"}]}, "blade 3 has ice or erosion"),
        ({"faults": [{"kind": "sensor_stuck", "sensor": "root_moment"}]}, "needs its blade"),
        ({"faults": [{"kind": "sensor_offset", "sensor": "azimuth", "offset": 1}]}, "offset_deg"),
        (
            {"faults": [{"kind": "sensor_stuck", "sensor": "azimuth"}], "turbine": "benchmark"},
            "no root",
        ),
    ],
)
def test_a_fault_that_cannot_act_is_refused(keys, words):
    with pytest.raises(ValidationError, match=words):
        Case.model_validate(keys)
