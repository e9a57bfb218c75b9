"""The margins, which come from the laws' own code."""

import control
import numpy as np
import pytest

from windftc.case.schema import ControllerCase
from windftc.core.description import Rotor
from windftc_tools.tuning.linear_law import Steady, linearise
from windftc_tools.tuning.margins import stability_of

STEP = 0.0125


def stability(wind, turbine="onshore", **pitch):
    keys = {"turbine": turbine, "control": {"pitch": pitch, "torque": "constant"}}
    case = ControllerCase.model_validate(keys)
    guess = Steady(wind, case.ratings.generator_speed, 0.2, case.ratings.torque)
    return case, stability_of(case, STEP, linearise(case, STEP, guess))


def test_they_match_a_loop_written_out_by_hand():
    case, found = stability(18.0)
    rotor, tower, keys = Rotor(case.known_model, 63.0), case.known_model.tower, case.control.pitch
    point = np.array([18.0, found.steady.speed / 97, found.steady.pitch])
    assert rotor.torque(*point) == pytest.approx(97 * case.ratings.torque)
    (qv, qw, qb), (tv, tw, tb) = (
        [(load(*point + d) - load(*point - d)) / (2 * d.sum()) for d in np.diag([0.5, 0.04, 0.009])]
        for load in (rotor.torque, rotor.thrust)
    )
    omega = np.geomspace(0.02, 20, 2000)
    s = 1j * omega
    swing = s**2 + 2 * tower.damping_ratio * tower.frequency * s + tower.frequency**2
    velocity = s / (tower.mass * swing + tv * s)  # per thrust
    speed = 97 * (qb - qv * velocity * tb) / (43.8e6 * s - qw + qv * velocity * tw)
    actuator = np.exp(-1.5 * STEP * s) / (1 + 1.2 * s / 11.11 + (s / 11.11) ** 2)
    # The schedule follows the demand, so it adds a loop of its own around the law.
    share = 1 / (1 + point[2] / np.radians(keys.halving_pitch_deg))
    law = share * (keys.kp + keys.ki / s) / (1 + s / (np.pi / 2)) / (2 - share)
    loop = -law * actuator * speed
    _, phase, modulus, *_ = control.stability_margins(control.frd(loop, omega, smooth=True))
    assert found.loops["pitch"].phase_deg == pytest.approx(phase, abs=1.0)
    assert found.loops["pitch"].modulus == pytest.approx(modulus, abs=0.02)


def test_the_gain_margin_is_where_a_floater_turns_unstable():
    case, found = stability(13.0, "barge")
    limit = 10 ** (found.loops["pitch"].gain_db / 20)
    for factor in (0.95, 1.05):
        gains = {key: factor * limit * getattr(case.control.pitch, key) for key in ("kp", "ki")}
        growth = stability(13.0, "barge", **gains)[1].growth
        assert (growth is not None) == (factor > 1)
    assert abs(growth.imag) == pytest.approx(case.known_model.platform.frequency, rel=0.2)
