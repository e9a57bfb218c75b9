"""What the stops demand, against docs/supervisor.md. The speed is prescribed."""

import math

import numpy as np
import pytest

import twice_the_size
from rig import RATED, during, fly
from rigid_rotor import STEP, entered, states
from windftc.case.schema import ControllerCase
from windftc.diagnosis.base import STUCK_BLADE

RATED_TORQUE = 43.09355  # kN·m (5 MW at 1173.7 rpm and 94.4%)
BRAKE = 0.65 * RATED_TORQUE


def stopped(kind, seconds, share=1.0, at=1, case=None, keys=None, **signals):
    """`share` is the speed over the rated one, or a function of time."""
    case = {"supervisor": {"commands": {"kind": kind, "at": at}} | (keys or {})} | (case or {})
    speed = share if callable(share) else lambda time: share
    return fly(case, seconds, lambda time: RATED * speed(time), step=STEP, **signals)


def at(run, channel, *times):
    return np.interp(times, run["Time"], run[channel])


def rate(run, start, end, channel="PitchDem1"):
    return np.diff(during(run, start - STEP / 2, end)[channel]) / STEP


@pytest.mark.parametrize("compensator", ["uio_compensation", "disturbance_compensator"])
def test_an_emergency_stop_bypasses_the_compensators_and_a_normal_one_does_not(compensator):
    """The bias changes in the stop, which a compensator would answer."""
    faults = [{"kind": "pitch_bias", "blade": 1, "bias_deg": 2, "start": 11, "end": 14}]
    case = {"tolerance": [compensator], "faults": faults}
    run = stopped("emergency_stop", 17, at=13, case=case)
    assert at(run, "PitchDem2", 12.9) - at(run, "PitchDem1", 12.9) == pytest.approx(2, abs=0.3)
    for blade in "123":  # from the last compensated demand, with no jump
        assert rate(run, 13 - STEP, 17, f"PitchDem{blade}") == pytest.approx(8)
    run = stopped("normal_stop", 17, at=13, case=case)
    gaps = at(run, "PitchDem2", 13.9, 16.9) - at(run, "PitchDem1", 13.9, 16.9)
    assert gaps == pytest.approx([2, 0], abs=0.3)


@pytest.mark.parametrize(
    ("share", "brakes"), [(1.15, True), (1.06, True), (1.04, False), (0.51, False), (0.49, True)]
)
def test_an_emergency_stop_brakes_a_racing_rotor_and_a_slow_one(share, brakes):
    run = stopped("emergency_stop", 3, share)
    assert run["BrakeDem"].max() == run["BrakeDem"][-1] == pytest.approx(BRAKE * brakes, rel=1e-4)
    assert not stopped("normal_stop", 3, share)["BrakeDem"].any()


def test_the_brake_has_its_rating_and_takes_six_tenths_of_a_second_each_way():
    run = stopped("emergency_stop", 6, lambda t: min(1.15, 1.27 - 0.06 * t), keys={"brake": 2})
    assert run["BrakeDem"].max() == pytest.approx(2 * RATED_TORQUE, rel=1e-4)
    slopes = rate(run, 0, 6, "BrakeDem") * 0.6 / (2 * RATED_TORQUE)
    assert (slopes.min(), slopes.max(), run["BrakeDem"][-1]) == pytest.approx((-1, 1, 0), abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "case", "pitch_rate", "unload_time"),
    [
        ("normal_stop", {}, 2, 10),
        ("emergency_stop", {}, 8, 10),
        ("emergency_stop", {"tolerance": {"kind": "safe_stop", "unload_time": 4}}, 8, 4),
    ],
)
def test_a_stop_feathers_and_unloads_at_its_rates(kind, case, pitch_rate, unload_time):
    run = stopped(kind, 12, case=case)
    assert rate(run, 1 - STEP, 9) == pytest.approx(pitch_rate)
    torques = at(run, "GenTqDem", 1, 1 + unload_time / 4, 1 + unload_time, 11.9) / RATED_TORQUE
    assert torques == pytest.approx([1, 0.75, 0, 0], abs=1e-4)


def test_a_normal_stop_feathers_faster_in_a_gust():
    run = stopped("normal_stop", 5, lambda time: 1 + np.clip(0.15 * (time - 2), 0, 0.15))
    assert rate(run, 1, 2) == pytest.approx(2)
    assert 5 < rate(run, 2, 5).max() <= 8 + 1e-9


def test_the_torque_is_gone_by_the_idling_speed_and_the_stop_ends_there():
    def share(time):
        return np.interp(time, [1, 4, 13, 17, 20, 21], [1, 0.3, 0.3, 0.21, 0.21, 0.19])

    case = {"tolerance": {"kind": "safe_stop", "unload_time": 1000}}
    run = stopped("emergency_stop", 24, share, case=case)
    assert at(run, "GenTqDem", 12.9, 19.9) == pytest.approx([47.403 / 2, 47.403 / 20], rel=0.01)
    assert 20.5 < entered(run, "idling") < 21.5 and run["GenTqDem"][-1] == 0


def test_a_stop_lasts_until_the_blades_are_feathered():
    run = stopped("emergency_stop", 12, lambda time: max(1 - time / 5, 0.1))
    assert entered(run, "idling") == pytest.approx(1 + (90 - at(run, "PitchDem1", 1)) / 8, abs=0.1)


@pytest.mark.parametrize(
    ("share", "pitch_deg", "state"),
    [(0.21, 44, "production"), (0.19, 44, "start-up"), (0.21, 46, "start-up")],
)
def test_it_begins_in_the_state_in_which_it_finds_the_turbine(share, pitch_deg, state):
    run = fly({"supervisor": True}, 0.2, lambda time: share * RATED, pitch_deg, STEP)
    assert states(run) == [state]


BALANCED = {"tolerance": {"kind": "safe_stop", "strategy": "balanced"}}
UNIT = 97 * RATED_TORQUE * 1000  # N·m, the rotor's rated torque


def balanced(seconds, share=0.9, excess=0.0, case=None, **signals):
    """`excess` is the blades' mean moment over that which the stop leaves, in rated torques."""
    moments = [(0.18 + excess + uneven) * UNIT for uneven in (0.3, -0.1, -0.2)]
    case = BALANCED | (case or {})
    run = stopped(
        "emergency_stop", seconds, share, 2, case, out_of_plane_moment=lambda t: moments, **signals
    )
    assert states(run) == ["production", "emergency stop"]
    return run


def test_the_balanced_stop_brakes_hard_and_pitches_only_to_shed_thrust():
    run = balanced(7)
    assert rate(run, 2 - STEP, 7) == pytest.approx(0, abs=1e-3)
    assert run["GenTqDem"][-1] == pytest.approx(47.403, rel=1e-4)
    assert run["BrakeDem"][-1] == pytest.approx(0.7 * BRAKE, rel=1e-4)
    assert rate(balanced(5, excess=-0.1), 3, 5) == pytest.approx(0, abs=1e-3)
    run = balanced(5, excess=0.5)  # β = 3.5°·(0.5 + 0.5·t)
    gained = np.diff(at(run, "PitchDem1", 2 - STEP, 4 - STEP))
    assert gained == pytest.approx(3.5 * 1.5, rel=1e-3)
    unlimited = balanced(7, case={"limits": {"torque_max": 1e6}})
    assert unlimited["GenTqDem"][-1] == pytest.approx(1.2 * RATED_TORQUE, rel=1e-4)


def test_the_balanced_stop_keeps_more_thrust_beside_a_stuck_blade(monkeypatch):
    def accuse(self, measured, last):
        self.findings[0].set(STUCK_BLADE)

    monkeypatch.setattr("windftc.diagnosis.deviation.Deviation.update", accuse)
    stop = {"kind": "safe_stop", "strategy": "balanced", "faults": ["pump_wear"]}
    case = {"diagnosis": ["deviation"], "tolerance": [stop]}
    assert rate(balanced(5, excess=0.6, case=case), 3, 5) == pytest.approx(0, abs=1e-3)
    assert rate(balanced(5, excess=0.82, case=case), 3, 5) == pytest.approx(0.7, rel=0.01)


def test_the_balanced_stop_sheds_thrust_while_the_tower_moves_downwind():
    """10°/s for each m/s², and for each m/s of a velocity that fades at 0.3 rad/s."""
    run = balanced(5, fore_aft_acceleration=lambda time: 0.1 * (time > 3))
    assert rate(run, 4, 4.07) == pytest.approx(1 + (1 - math.exp(-0.3)) / 0.3, rel=0.02)
    upwind = balanced(5, fore_aft_acceleration=lambda time: -0.1 * (time > 3))
    assert rate(upwind, 2, 5) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(("share", "pitch_rate"), [(0.51, 0), (0.475, 1), (0.35, 4)])
def test_the_balanced_stop_goes_on_to_feather_under_half_speed(share, pitch_rate):
    assert rate(balanced(4, share), 3, 4) == pytest.approx(pitch_rate, abs=1e-3)


def test_the_balanced_stop_goes_on_to_feather_after_twenty_seconds():
    run = balanced(24)
    assert rate(run, 20, 21.9) == pytest.approx(0, abs=1e-3)
    assert rate(run, 22.1, 24) == pytest.approx(4)


def test_on_a_turbine_of_twice_the_size_the_balanced_stop_takes_twice_as_long():
    """Its generator is weak for its rotor, so the moments go with the thrust and not the torque."""
    case = twice_the_size.TUNED | BALANCED
    case |= {"ratings": case["ratings"] | {"power": 1.4e7}}
    case |= {"supervisor": {"commands": {"kind": "emergency_stop", "at": 2}}}
    unit = 2 * ControllerCase(**case).scales.thrust * UNIT
    run = fly(
        case,
        44,
        lambda time: 0.9 * twice_the_size.SPEED,
        step=STEP,
        rotor_speed=lambda time: 0.9 * RATED / 97 / 2,
        out_of_plane_moment=lambda time: [(0.18 + 0.2) * unit] * 3,
    )
    assert rate(run, 3, 41.9) == pytest.approx(3.5 * 0.2 / 2, rel=1e-3)
    assert rate(run, 42.5, 44) == pytest.approx(4)


def test_the_balanced_stop_pitches_against_a_speed_over_its_guard():
    assert rate(balanced(4, 1.04), 3, 4) == pytest.approx(0, abs=1e-3)
    assert rate(balanced(4, 1.06), 3, 4).min() > 0.05


@pytest.mark.parametrize("kind", ["normal_stop", "emergency_stop"])
def test_a_converter_is_not_judged_during_a_stop(kind):
    case = {"diagnosis": ["likelihood"], "faults": {"kind": "converter_offset", "start": 5}}
    assert stopped(kind, 7, at=8, case=case)["LkVerdictC"].any()
    assert not stopped(kind, 7, at=4, case=case)["LkVerdictC"].any()
