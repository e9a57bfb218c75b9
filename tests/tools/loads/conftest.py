import pytest

from windftc_tools.loads.plan import load_plan


@pytest.fixture
def plan_of(case_file):
    def load(text, base="case: baseline\nset: {actuators: modelled}\n"):
        return load_plan(case_file(base + text, "set.yaml"))

    return load
