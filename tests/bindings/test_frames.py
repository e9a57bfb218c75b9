"""The motion in the swap array, as the controller sees it from a nacelle that has yawed."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from host import Host

SPY = """
class Spy:
    def __init__(self, turbine):
        pass

    def step(self, time, measured, demands):
        motion = (
            measured.fore_aft_acceleration,
            measured.sideways_acceleration,
            measured.platform_pitch_rate,
        )
        return [0.26 + value / 1000 for value in motion], 4e4
"""


def about_z(degrees, vector):
    return Rotation.from_euler("z", degrees, degrees=True).apply(vector)


@pytest.fixture
def spy(case_file):
    case_file(SPY, "spy.py")
    return case_file("actuators: ideal\ncontrol: {python: spy.py:Spy}")


def seen(host):
    host[20], host[21] = 122.9, 1.267
    host.call(0)
    return [1000 * (host[record] - 0.26) for record in (42, 43, 44)]


@pytest.mark.parametrize(
    ("yaw", "platform_yaw"), [(0, 0), (90, 0), (179, 0), (-50, 12), (400, -8), (20, 140)]
)
def test_a_law_sees_the_motion_in_the_nacelles_frame(library, spy, yaw, platform_yaw):
    host = Host(library, spy)
    host[37] = np.radians(yaw + platform_yaw)
    host[1006] = 2 * Rotation.from_euler("z", platform_yaw, degrees=True).as_quat()[2]
    host[1010], host[1011], host[1012] = about_z(yaw + platform_yaw, [0.9, 0.3, 0.5])
    host[53], host[54], _ = about_z(yaw, [0.7, -0.4, 0])
    assert seen(host) == pytest.approx([0.7, -0.4, 0.3], abs=1e-4)


def test_a_host_without_a_platform_has_its_accelerations_turned_too(library, spy):
    host = Host(library, spy, length=500)
    host[37] = np.radians(-120)
    host[53], host[54], _ = about_z(-120, [0.7, -0.4, 0])
    assert seen(host) == pytest.approx([0.7, -0.4, 0], abs=1e-4)
