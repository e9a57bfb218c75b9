"""A report judges the turbine as well as its diagnosis."""

import pytest

from made_up_run import run_of, summary_of
from windftc.supervisor.causes import OVERSPEED
from windftc.supervisor.machine import IDLING, PRODUCTION
from windftc_tools.campaign import report as campaign
from windftc_tools.campaign.table import PAST_LIMIT, measure
from windftc_tools.report.tables import limit_table
from windftc_tools.report.verdict import diagnosis_rows, headline
from windftc_tools.scoring import limits, score_diagnosis

RATED = 1173.7  # rpm
WEAR = {"kind": "pump_wear", "blade": 3, "start": 100}
SENSOR = {"kind": "sensor_stuck", "blade": 3, "start": 100}


@pytest.mark.parametrize(
    ("keys", "limit"),
    [
        ({}, 1.2),
        ({"turbine": "barge"}, 1.55),
        ({"supervisor": {"overspeed": 1.3}}, 1.3),
        ({"supervisor": {"overspeed": None}}, 1.2),
        ({"tolerance": {"kind": "safe_stop", "overspeed": 1.1}}, 1.1),
    ],
)
def test_a_speed_past_its_limit_is_never_green(keys, limit):
    keys |= {"faults": [WEAR], "diagnosis": "interval_bank"}
    named = {"IbVerdict3": {105: "pump_wear"}}
    within = summary_of(keys, GenSpeed={150: 0.99 * limit * RATED}, **named)
    assert [line.is_good for line in headline(within)] == [True]
    past = summary_of(keys, GenSpeed={150: 1.01 * limit * RATED}, **named)
    assert [line.is_good for line in headline(past)] == [False, False]
    assert f"at 150 s, past its limit of {limit * RATED:,.0f} rpm" in headline(past)[0].text
    assert [dict(measure(each, ()))[PAST_LIMIT] for each in (within, past)] == [False, True]


@pytest.mark.parametrize(
    ("name", "channels"),
    [
        ("blade_root", ("RootMxb2", "RootMyb2")),
        ("hub", ("LSSTipMya", "LSSTipMza")),
        ("tower_base", ("TwrBsMxt", "TwrBsMyt")),
    ],
)
def test_a_load_is_its_resultant_against_the_cases_limit(name, channels):
    quiet = {f"RootM{axis}b{blade}": {} for axis in "xy" for blade in "123"}
    loads = quiet | {channels[0]: {50: 3000}, channels[1]: {60: -4000}}
    summary = summary_of({"scoring": {"load_limits": {name: 4.9e6}}}, **loads)
    assert summary["limits"][name] == {"peak": 5000, "at": 60, "limit": 4900}
    assert not any(line.is_good for line in headline(summary))
    assert limit_table(summary)[-1][2:] == ["5,000", "60", "4,900", "102%"]
    assert all(line.is_good for line in headline(summary_of({}, **loads)))


def test_the_lead_in_counts_only_if_a_fault_is_in_it():
    jolt = {"RotTorq": {5: 1e5, 6: 0}}
    assert limits.exceeded(summary_of({}, **jolt)["limits"]) == []
    early = {"faults": [WEAR | {"start": 4}]}
    assert limits.exceeded(summary_of(early, **jolt)["limits"]) == ["shaft"]


def test_a_campaign_with_a_run_past_a_limit_is_not_green():
    assert campaign.headline(6, 0, 0).is_good
    line = campaign.headline(6, 0, 2)
    assert not line.is_good and line.text.endswith("passed its limit in 2.")


@pytest.mark.parametrize(
    ("states", "word"),
    [
        ({0: PRODUCTION, 80: IDLING}, "not watched: stopped"),
        ({0: PRODUCTION, 80: IDLING, 150: PRODUCTION}, "missed"),
        ({0: PRODUCTION, 100: IDLING}, "missed"),
    ],
)
def test_a_fault_of_a_stopped_turbine_is_not_watched(states, word):
    keys = {"faults": [WEAR], "diagnosis": "interval_bank", "supervisor": True}
    summary = summary_of(keys, SupState=states, SafeStop={})
    assert diagnosis_rows(summary)[0]["Detected"] == word
    measures = {quantity.measure for quantity, _ in measure(summary, ())}
    assert ("detected" in measures) == ("0 of 1" in headline(summary)[0].text) == (word == "missed")
    assert not headline(summary)[0].is_good


def test_a_fault_that_is_found_after_a_safe_stop_keeps_its_score():
    keys = {"faults": [WEAR], "diagnosis": "interval_bank", "tolerance": "safe_stop"}
    scores = [
        summary_of(keys, SafeStop={80: OVERSPEED}, IbVerdict3=verdicts)["faults"][0]["diagnosis"]
        for verdicts in ({}, {110: "unknown"})
    ]
    found = [
        (each["interval_bank"]["watched"], each["interval_bank"]["detected_at"]) for each in scores
    ]
    assert found == [(False, None), (True, 110)]


@pytest.mark.parametrize(
    ("fault", "channel", "verdict", "blamed"),
    [
        (WEAR, "LkVerdict3", "hydraulic_leakage", []),
        (WEAR, "LkVerdict3", "sensor_offset", ["blade 3 pitch sensor"]),
        (WEAR, "LkVerdict1", "pump_wear", ["blade 1"]),
        (WEAR, "LkVerdict1", "unknown", ["blade 1"]),
        (SENSOR, "LkVerdict3", "sensor_scaled", []),
        (SENSOR, "LkVerdict3", "stuck_blade", ["blade 3"]),
        (SENSOR, "LkVerdict3", "second_sensor_stuck", ["blade 3 pitch sensor 2"]),
        (SENSOR | {"start": 150}, "LkVerdict3", "sensor_stuck", ["blade 3 pitch sensor"]),
    ],
)
def test_a_name_blames_one_component(fault, channel, verdict, blamed):
    keys = {"faults": [fault], "diagnosis": "likelihood", "sensors": {"duplicated": True}}
    history = {channel: {110: verdict}}
    score = score_diagnosis(*run_of(keys, **history))["likelihood"]
    assert (score.blamed, score.located) == (blamed, [None if blamed else 10])
