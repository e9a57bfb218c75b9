"""The scores of the verdict `ambiguous`, and of the joint diagnosis."""

import pytest

from made_up_run import summary_of
from windftc_tools.report.verdict import diagnosis_rows, headline

OFFSET = {"kind": "converter_offset", "start": 100}
OPEN = {"LkVerdictC": {103: "ambiguous"}, "LkVerdictQ": {103: "ambiguous"}}


def test_an_ambiguous_alarm_detects_the_fault_and_blames_nothing():
    summary = summary_of({"diagnosis": ["likelihood"], "faults": [OFFSET]}, **OPEN)
    score = summary["faults"][0]["diagnosis"]["likelihood"]
    assert (score["time_to_detect"], score["isolated_at"]) == (3, None)
    assert summary["false_alarms"] == summary["wrong_isolations"] == {"likelihood": 0}
    assert diagnosis_rows(summary)[0]["Named"] == "undecided: converter or generator torque"
    assert not headline(summary)[0].is_good


@pytest.mark.parametrize("faults", [[], [{"kind": "stuck_blade", "start": 100}]])
def test_it_is_false_if_none_of_its_components_has_a_fault(faults):
    summary = summary_of({"diagnosis": ["likelihood"], "faults": faults}, **OPEN)
    assert summary["false_alarms"] == {"likelihood": 2}


@pytest.mark.parametrize(
    ("channels", "words", "is_good"),
    [
        ({"JtVdC": {101: "unknown"}}, "detected 1 of 1 fault and blamed no sound component", True),
        ({}, "detected 0 of 1 fault", False),
        ({"JtVdC": {101: "unknown"}, "JtVdP": {101: "unknown"}}, "blamed the sound power.", False),
    ],
)
def test_several_diagnosers_are_also_scored_as_one(channels, words, is_good):
    keys = {"diagnosis": ["likelihood", "deviation"], "faults": [OFFSET]}
    last = headline(summary_of(keys, **channels))[-1]
    assert words in last.text and last.is_good == is_good
    assert summary_of(keys | {"diagnosis": ["likelihood"]})["joint_diagnosis"] is None
