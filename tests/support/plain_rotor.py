"""The 5 MW turbine with a rotor whose steady states are known in closed form.

Its Cq and Ct are linear in the tip-speed ratio and the pitch, so the tables hold them exactly.
"""

import math

import numpy as np

from windftc.assembly import production_design
from windftc.case.schema import ControllerCase
from windftc.controller import Controller
from windftc.core.description import shipped_description
from windftc.core.signals import Signals

STEP = 0.05
RADIUS, GEAR, RATED = 63.0, 97.0, 122.9096
INERTIA = 43.8e6 / GEAR**2  # at the generator, as are all speeds and torques here
RATED_TORQUE = 5e6 / 0.944 / RATED
ONE_P = RATED / GEAR
BEST_RATIO, BEST_CP = 7.7, 0.47
CQ = (2 * BEST_CP / BEST_RATIO, -BEST_CP / BEST_RATIO**2, -0.25)  # by 1, the ratio and the pitch
CT = (0.3, 0.06, -1.3)
PRESSURE_AREA = 0.5 * 1.225 * math.pi * RADIUS**2


def torque(wind, speed, pitch):
    cq = CQ[0] + CQ[1] * speed / GEAR * RADIUS / wind + CQ[2] * pitch
    return PRESSURE_AREA * RADIUS / GEAR * wind**2 * cq


def thrust(wind, speed, pitch):
    return PRESSURE_AREA * wind**2 * (CT[0] + CT[1] * speed / GEAR * RADIUS / wind + CT[2] * pitch)


def sensitivity(wind):
    """Return the torque that a radian of pitch sheds."""
    return torque(wind, RATED, 0) - torque(wind, RATED, 1)


def full_load_pitch(wind):
    return (torque(wind, RATED, 0) - RATED_TORQUE) / sensitivity(wind)


def _table(coefficients):
    ratios, pitches = np.ogrid[0:20:0.5, -5:91]
    values = coefficients[0] + coefficients[1] * ratios + coefficients[2] * np.radians(pitches)
    return [" ".join(f"{value:.7f}" for value in row) for row in values]


ROTOR = {"ratio_step": 0.5, "first_pitch_deg": -5, "pitch_step_deg": 1}
ROTOR |= {"torque": _table(CQ), "thrust": _table(CT)}


def mode(frequency, mass=4e5, top_motion=0.8, platform_pitch=0.0):
    """Describe a fore-aft mode. The frequency is in rad/s."""
    figures = {"mass": mass, "top_motion": top_motion, "platform_pitch": platform_pitch}
    return {"frequency_hz": frequency / math.tau, "damping_ratio": 0.01} | figures


def case_of(model=None, case=None, **keys):
    """`keys` are those of `production`. The tower is at 2 rad/s, and the thrust is not shaved."""
    figures = {"rotor": ROTOR, "air_density": 1.225, "tower": mode(2.0)} | (model or {})
    return ControllerCase.model_validate(
        {
            "turbine": "own.fst",
            "model": shipped_description("onshore").model_dump() | figures,
            "ratings": {"power": 5e6, "efficiency": 0.944, "generator_speed": RATED},
            "drivetrain": {"gear_ratio": GEAR, "inertia": 43.8e6, "rotor_radius": RADIUS},
            "limits": LIMITS,
            "actuators": "ideal",
            "supervisor": False,
            "control": {"production": {"peak_shaving": 1} | keys},
        }
        | (case or {})
    )


LIMITS = {"pitch_rate_deg_s": 8, "torque_max": 6e4, "torque_rate": 1e5}


def design_of(model=None, case=None, step=STEP, **keys):
    return production_design(case_of(model, case, **keys), step)


def drive(case, seconds, wind, speed=RATED, pitch=0.0, **signals):
    """Run the rigid rotor. `wind` and further true signals are functions of time.

    Return the logged channels, with `Time`, and `Speed`, `Pitch` and `Torque` in SI units.
    """
    controller, truth, rows = Controller(case, STEP), Signals(), []
    truth.pitch = [pitch] * 3
    for time in STEP * np.arange(round(seconds / STEP)).astype(float):
        truth.generator_speed, truth.rotor_speed = speed, speed / GEAR
        for name, signal in signals.items():
            setattr(truth, name, signal(time))
        delivered = controller.step(float(time), truth)
        truth.pitch, truth.generator_torque = list(delivered.pitch), delivered.torque
        rows.append([time, speed, truth.pitch[0], delivered.torque])
        controller.log(rows[-1])
        speed += (
            STEP * float(torque(wind(time), speed, truth.pitch[0]) - delivered.torque) / INERTIA
        )
    names = ["Time", "Speed", "Pitch", "Torque", *(name for name, _ in controller.channels())]
    return dict(zip(names, np.transpose(rows), strict=True))
