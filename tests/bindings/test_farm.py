"""The library in FAST.Farm."""

import pytest

from studies.farm import fly
from windftc_tools.system.programs import find_program, require_program


@pytest.mark.openfast
@pytest.mark.skipif(not find_program("FAST.Farm"), reason="FAST.Farm was not found")
def test_a_fault_on_one_turbine_is_named_there_and_the_other_stays_healthy(tmp_path):
    healthy, leaking = fly(require_program("FAST.Farm"), tmp_path, faulty=2, duration=16.0)
    assert leaking["faults"][0]["diagnosis"]["likelihood"]["isolated_as"] == "hydraulic_leakage"
    assert healthy["false_alarms"] == leaking["false_alarms"] == {"likelihood": 0}
    assert healthy["faults"] == []
