"""What a row says of its runs, and what the figures say of the rows."""

import pytest

from windftc_tools.fmea.figures import headlines, sum_up
from windftc_tools.fmea.rows import COLUMNS, added, effects, severity
from windftc_tools.scoring.limits import LOADS

FOUND = {"watched": True, "detect": 0.5, "isolate": 2.0, "identify": None}
MISSED = FOUND | {"detect": None, "isolate": None}
STOP = {"at": 103.0, "cause": "overspeed"}


def run(speed=900, hub=500, power=5000, **others):
    peaks = dict.fromkeys(LOADS, 400) | {"speed": speed, "hub": hub}
    return {
        "power": power,
        "last_power": power,
        "limits": {name: {"peak": peak, "at": 0, "limit": 1000} for name, peak in peaks.items()},
        "motored_at": None,
        "fatigue": {"blade_root": 10, "shaft": 10, "tower_base": None},
        "stop": None,
        "azimuth": 0,
        "faults": [FOUND],
        "blamed": [],
        "false_alarms": 0,
    } | others


def row(faulty, bare=None, healthy=None, collective=None, is_sensor=True):
    healthy = healthy or run()
    cells = effects(100, faulty, healthy)
    cells |= added(faulty, bare or faulty, healthy, collective or healthy)
    assert cells.keys() <= set(COLUMNS)
    return dict.fromkeys(COLUMNS) | cells | {"is_sensor": is_sensor, "wind": 18}


WORST_FIRST = [
    (run(speed=2400), "unsafe"),
    (run(hub=1010, stop=STOP), "unsafe"),
    (run(speed=1110, stop=STOP), "unsafe"),
    (run(speed=1010), "unsafe"),
    (run(motored_at=120), "unsafe"),
    (run(speed=1090, stop=STOP), "stopped"),
    (run(power=3000, last_power=10), "stopped"),
    (run(power=3000), "derated"),
    (run(power=4890, speed=990), "derated"),
    (run(power=4910, hub=990), "producing"),
    (run(), "producing"),
]


def test_the_outcomes_and_their_order():
    rows = [row(each) for each, _ in WORST_FIRST]
    assert [each["outcome"] for each in rows] == [outcome for _, outcome in WORST_FIRST]
    assert sorted(rows[6:] + rows[5::-1], key=severity) == rows


def test_only_a_turbine_that_runs_on_may_reach_the_healthy_speed():
    bare = run(speed=750, stop=STOP)
    assert row(run(), bare)["speed_added"] == 0
    assert row(run(stop=STOP), bare)["speed_added"] == pytest.approx(0.2)


def test_tolerance_may_give_up_what_individual_pitch_gained_and_no_more():
    faulty, bare = run(speed=945, hub=720), run(hub=500)
    found = row(faulty, bare, collective=run(speed=990, hub=600))
    assert (found["speed_added"], found["hub_added"]) == pytest.approx((0.05, 0.2))
    assert row(faulty, run(hub=800))["hub_added"] == pytest.approx(-0.1)
    assert found["hub_of_healthy"] == pytest.approx(1.44)


@pytest.mark.parametrize(
    ("changes", "word", "delay"),
    [
        ({}, "isolated", 0.5),
        ({"faults": [FOUND | {"identify": 9.0}]}, "identified", 0.5),
        ({"faults": [FOUND, MISSED | {"detect": 4.0}]}, "detected", 4),
        ({"faults": [FOUND, MISSED]}, "missed", None),
        ({"faults": [MISSED | {"watched": False}]}, "not watched", None),
        ({"faults": [MISSED], "stop": STOP | {"at": 99}}, "not watched", None),
    ],
)
def test_the_diagnosis_is_that_of_the_fault_that_was_found_least(changes, word, delay):
    found = row(run(**changes))
    assert (found["diagnosis"], found["time_to_detect"]) == (word, delay)


def test_the_figures():
    figures = sum_up(
        [
            row(run(speed=1050, stop=STOP, power=100), run(speed=1200), is_sensor=False),
            row(run(power=4000, blamed=["blade 1"])),
            row(run(speed=936, hub=510), run()),
            *[row(run())] * 2,
            row(run(stop=STOP | {"at": 90}, power=0)),
            dict.fromkeys(COLUMNS) | {"outcome": "failed", "is_sensor": True},
        ]
    )
    assert figures == pytest.approx(
        {"rows": 7, "failed": 1, "unsafe": 0, "stopped": 2, "derated": 1, "producing": 3}
        | {"untested": 1, "past_limits": 1, "harmed": 1, "blamed": 1}
        | {"speed_of_limit": 1.05, "bare_speed_of_limit": 1.2, "load_of_limit": 0.51}
        | {"speed_added": 0.04, "load_added": 0.02, "hub_added": 0.02}
        | {"blade_root_added": 0, "shaft_added": 0, "tower_base_added": 0}
        | {"sensor_rows": 4, "sensors_keep_energy": 0.75, "sensors_blame": 0.25}
    )


@pytest.mark.parametrize(
    ("flawed", "words"),
    [
        (row(run(speed=1050, stop=STOP)), "1 passed a limit"),
        (row(run(hub=560), run()), "tolerance adds"),
        (row(run(blamed=["converter"])), "is blamed"),
        (row(run(), healthy=run(stop=STOP)), "twin at 18 m/s is stopped"),
        (row(run(power=0), healthy=run(power=0)), "not producing"),
        (row(run()) | {"hub_of_limit": None}, "scoring.load_limits.hub"),
    ],
)
def test_a_flaw_is_never_green(flawed, words):
    sound = [row(run()), row(run(stop=STOP, power=100))]
    assert [line.is_good for line in headlines(sound)] == [True]
    assert any(words in line.text and not line.is_good for line in headlines([*sound, flawed]))
