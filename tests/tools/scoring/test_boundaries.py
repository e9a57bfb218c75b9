"""Each rule of docs/scoring.md on verdicts, one step to either side of its limit."""

import pytest

from made_up_run import run_of, summary_of
from windftc_tools.scoring import score_diagnosis

WEAR = {"kind": "pump_wear", "blade": 3, "start": 100, "end": 200}
BIAS = {"kind": "pitch_bias", "blade": 3}


def scored(faults, history=None, by="likelihood", keys=None, **channels):
    """Return each fault's score, and the counts of false alarms and of wrong isolations."""
    case = {"faults": faults, "diagnosis": by, "actuators": "hydraulic"} | (keys or {})
    summary = summary_of(case, **({"LkVerdict3": history} if history else {}), **channels)
    (kind,) = summary["false_alarms"]
    scores = [fault["diagnosis"][kind] for fault in summary["faults"]]
    return *scores, (summary["false_alarms"][kind], summary["wrong_isolations"][kind])


def pick(score, names):
    return tuple(score[name] for name in names.split())


@pytest.mark.parametrize(
    ("at", "counts"), [(99.5, False), (100, True), (204.5, True), (205, False)]
)
def test_an_alarm_counts_from_the_start_until_five_seconds_after_the_end(at, counts):
    score, errors = scored([WEAR], {at: "pump_wear", 210: "healthy"})
    assert score["time_to_detect"] == (at - 100 if counts else None)
    assert errors == ((0, 0) if counts else (1, 1)) and score["already_up"] == (at < 100)


def test_errors_are_counted_once_each_and_a_missed_fault_has_no_shares():
    history = {10: "unknown", 20: "pitch_bias", 30: "healthy", 40: "stuck_blade", 50: "healthy"}
    score, errors = scored([WEAR], history, LkVerdict1={150: "unknown"})
    assert errors == (3, 2)
    assert pick(score, "share_alarmed share_unspecific share_right") == (0, 0, 0)
    assert pick(score, "watched already_up held cleared after_stop") == (1, 0, 0, None, 0)


@pytest.mark.parametrize(("lapse", "holds"), [(4, True), (4.5, False)])
def test_a_name_must_stand_for_95_percent_of_the_time(lapse, holds):
    history = {120: "pump_wear", 150: "unknown", 150 + lapse: "pump_wear", 201: "healthy"}
    assert scored([WEAR], history)[0]["held"] == holds


@pytest.mark.parametrize(("down", "holds"), [(260, True), (260.5, False)])
def test_an_alarm_must_be_down_a_minute_after_the_fault(down, holds):
    score, _ = scored([WEAR], {120: "pump_wear", down: "healthy"})
    assert pick(score, "held cleared time_to_clear") == (holds, True, down - 200)


@pytest.mark.parametrize(
    ("keys", "latest"),
    [({}, 160), ({"ramp": 7}, 167), ({"end": 400}, 250), ({"end": None}, 350), ({"end": 900}, 350)],
)
def test_a_name_must_come_in_the_first_half_or_a_minute_after_the_full_size(keys, latest):
    end = min((WEAR | keys)["end"] or 600, 600)
    for at, holds in ((latest, True), (latest + 0.5, False)):
        assert scored([WEAR | keys], {at: "pump_wear", end: "healthy"})[0]["held"] == holds


def test_an_alarm_that_is_down_before_the_fault_has_gone_clears_in_no_time():
    score, _ = scored([WEAR], {110: "unknown", 190: "healthy", 300: "unknown"})
    assert pick(score, "cleared time_to_clear isolated_as share_alarmed") == (1, 0, "unknown", 0.8)


@pytest.mark.parametrize(
    ("next_fault", "down", "clearing"),
    [
        ({"start": 230}, 230, (True, 30)),
        ({"start": 230}, 230.5, (False, None)),
        ({"start": 200}, 210, (None, None)),
        ({"start": 150, "end": 200}, 210, (True, 10)),
        ({"start": 20, "end": 50}, 210, (True, 10)),
    ],
)
def test_the_clearing_is_seen_only_until_the_next_fault_there(next_fault, down, clearing):
    score, *_ = scored([WEAR, BIAS | next_fault], {110: "pump_wear", down: "healthy"})
    assert pick(score, "cleared time_to_clear") == clearing and score["held"]


def test_a_fault_on_another_blade_is_no_rival():
    faults = [WEAR, BIAS | {"blade": 1, "start": 150}]
    wear, bias, errors = scored(faults, {110: "pump_wear", 160: "pitch_bias", 210: "healthy"})
    assert pick(wear, "held cleared") == (False, True) and bias["detected_at"] is None
    assert errors == (0, 1)


def test_a_second_fault_is_found_by_its_name_and_either_name_holds_while_both_stand():
    faults = [WEAR, BIAS | {"start": 130, "end": 160}]
    history = {
        110: "pump_wear",
        132: "unknown",
        133: "pitch_bias",
        165: "pump_wear",
        201: "healthy",
    }
    wear, bias, errors = scored(faults, history)
    assert pick(wear, "held share_right") == (True, 0.57) and errors == (0, 0)
    assert pick(bias, "detected_at already_up share_right") == (133, False, 0.9)
    late = {110: "pump_wear", 133: "pitch_bias", 170: "pump_wear", 201: "healthy"}
    assert not scored(faults, late)[0]["held"]


def test_an_alarm_after_one_fault_has_gone_belongs_to_the_fault_that_is_there():
    wear, bias, _ = scored([WEAR, BIAS | {"start": 201}], {202: "unknown"})
    assert (wear["detected_at"], bias["detected_at"]) == (None, 202)


def test_a_name_is_the_rivals_unless_it_is_true_of_both_and_raises_the_alarm():
    leak = {"kind": "hydraulic_leakage", "blade": 3, "start": 100}
    wear, second, _ = scored([WEAR, leak], {110: "slow_actuator"})
    assert wear["detected_at"] == second["detected_at"] == 110
    wear, second, _ = scored([WEAR, leak], {110: "hydraulic_leakage", 120: "slow_actuator"})
    assert (wear["detected_at"], second["detected_at"]) == (None, 110)


@pytest.mark.parametrize(("start", "occurred"), [(600, True), (600.5, False)])
def test_a_fault_after_the_runs_end_did_not_occur(start, occurred):
    summary = summary_of({"faults": [BIAS | {"start": start}], "diagnosis": "likelihood"})
    (fault,) = summary["faults"]
    assert fault["occurred"] == occurred and fault["diagnosis"]["likelihood"]["watched"]
    assert fault["diagnosis"]["likelihood"]["share_right"] == (0 if occurred else None)


@pytest.mark.parametrize(
    ("number", "verdict", "told"),
    [
        (2, "second_sensor_stuck", "sensor_stuck"),
        (2, "sensor_stuck", "first_sensor_stuck"),
        (1, "second_sensor_stuck", "second_sensor_stuck"),
    ],
)
def test_blaming_the_wrong_twin_is_a_wrong_name(number, verdict, told):
    fault = {"kind": "sensor_stuck", "blade": 3, "number": number, "start": 100}
    score, errors = scored([fault], {101: verdict}, keys={"sensors": {"duplicated": True}})
    is_right = told == "sensor_stuck"
    assert (score["isolated_as"], score["held"], errors) == (told, is_right, (0, not is_right))


@pytest.mark.parametrize(
    ("keys", "verdict", "told", "wrong"),
    [
        ({"angle_deg": 0}, "pitch_runaway", "stuck_blade", 0),
        ({"angle_deg": 0}, "pump_wear", "pump_wear", 1),
        ({}, "pitch_runaway", "pitch_runaway", 1),
        ({"angle_deg": 0, "blade": 2}, "pitch_runaway", None, 1),
    ],
)
def test_a_blade_that_runs_to_where_it_sticks_may_be_called_a_runaway(keys, verdict, told, wrong):
    score, errors = scored([{"kind": "stuck_blade", "start": 100} | keys], {101: verdict})
    assert (score["isolated_as"], errors[1]) == (told, wrong)


def test_a_runaway_of_all_blades_is_scored_on_the_first_and_false_on_none():
    alarms = {f"LkVerdict{blade}": {100 + blade: "pitch_runaway"} for blade in (1, 2, 3)}
    score, errors = scored([{"kind": "pitch_runaway", "blade": "all", "start": 100}], **alarms)
    assert (score["time_to_isolate"], errors) == (1, (0, 0))
    assert scored([{"kind": "pitch_runaway", "blade": 1, "start": 100}], **alarms)[1] == (2, 2)


def test_the_estimates_are_the_last_before_the_fault_fades():
    lags = {50: 0.9, 99.5: 0, 120: 0.1, 179.5: 0.1234567, 180: 0.05}
    estimates = {"LkLag3": lags, "LkKinds3": {120: 7, 179.5: 6, 180: 1}}
    score, _ = scored([WEAR | {"ramp": 20}], {120: "unknown"}, **estimates)
    assert pick(score, "extra_lag kinds") == (0.123457, ["pump_wear", "hydraulic_leakage"])
    assert scored([WEAR], **estimates)[0]["extra_lag"] is None
    assert scored([WEAR], {120: "unknown"}, LkLag3={50: 0.9, 100: 0})[0]["extra_lag"] is None
    assert scored([WEAR], {120: "unknown"}, LkLag3={50: -0.1, 100.5: 0})[0]["extra_lag"] == -0.1


SLIP = {"kind": "pitch_misalignment", "blade": 2, "start": 100, "end": 400, "ramp": 50}


@pytest.mark.parametrize(
    ("history", "size"),
    [
        ({200: "pitch_misalignment"}, 1.234567),
        ({200: "pitch_misalignment", 300: "imbalance"}, 0.8),
        ({200: "pitch_misalignment", 300: "unknown"}, 0.8),
        ({200: "added_mass", 300: "pitch_misalignment"}, None),
        ({350: "pitch_misalignment"}, None),
    ],
)
def test_the_size_is_the_last_estimate_under_the_right_name(history, size):
    sizes = {200: 0.8, 300: 0.9, 349.5: 1.2345671, 350: 0.4}
    score, _ = scored([SLIP], by="rotor", RtVd2=history, RtPitch2=sizes)
    assert pick(score, "size size_unit") == (size, size and "deg")


def test_without_root_moments_a_blades_fault_shows_as_an_imbalance_of_the_rotor():
    by = {"kind": "rotor", "root_moments": False}
    score, errors = scored([SLIP], by=by, RtVdR={160: "imbalance", 400: "healthy"})
    assert pick(score, "isolated_as share_unspecific") == ("imbalance", 0.8) and errors == (0, 0)


@pytest.mark.parametrize(("at", "errors"), [(99.5, (1, 1)), (150, (0, 0)), (205, (1, 1))])
def test_a_power_deficit_is_no_error_while_a_fault_costs_power(at, errors):
    ice, deficit = {"kind": "ice", "blade": "all", "start": 100, "end": 200}, "power_deficit"
    assert scored([ice], by="rotor", RtVdW={at: deficit})[1] == errors
    assert scored([ice | {"blade": 1}], by="rotor", RtVdW={at: deficit})[1] == (1, 1)
    history = {150: deficit, 160: "sensor_stuck", 170: "healthy", 180: "unknown"}
    assert scored([ice], by="rotor", RtVdW=history)[1] == (1, 1)


def test_blades_whose_data_sheet_does_not_fit_are_not_watched_and_their_alarms_not_counted():
    faults = [WEAR, {"kind": "converter_offset", "start": 100}]
    alarms = {"LkVerdict1": {10: "unknown"}, "LkVerdictC": {101: "converter_offset"}}
    status = {0: "learning", 30: "watching"}
    wear, offset, errors = scored(faults, LkStatus=status, **alarms)
    assert (wear["watched"], offset["held"], errors) == (True, True, (1, 0))
    status |= {40: "data_sheet_does_not_fit"}
    wear, offset, errors = scored(faults, LkStatus=status, **alarms)
    assert (wear["watched"], offset["held"], errors) == (False, True, (0, 0))
    summary = summary_of({"diagnosis": ["likelihood", "interval_bank"]}, LkStatus=status)
    listed = [{"at": at, "status": name} for at, name in status.items()]
    assert summary["status"] == {"likelihood": listed, "interval_bank": []}


OFFSET = {"kind": "converter_offset", "start": 100, "end": 200}
BOTH = ["converter", "generator torque"]


@pytest.mark.parametrize(
    ("converter", "torque", "remaining", "false_alarms"),
    [
        ({110: "ambiguous"}, {110: "ambiguous"}, BOTH, 0),
        ({105: "unknown", 110: "ambiguous"}, {110: "ambiguous", 150: "healthy"}, BOTH, 0),
        ({110: "ambiguous"}, {120: "ambiguous"}, ["converter"], 0),
        ({110: "ambiguous", 120: "unknown"}, {110: "ambiguous"}, None, 0),
        ({105: "converter_offset", 110: "ambiguous"}, {110: "ambiguous"}, None, 0),
        ({110: "unknown"}, {110: "ambiguous"}, None, 1),
        ({205: "ambiguous"}, {205: "ambiguous"}, None, 2),
    ],
)
def test_an_ambiguous_group_is_no_error_if_it_holds_the_fault(
    converter, torque, remaining, false_alarms
):
    score, errors = scored([OFFSET], LkVerdictC=converter, LkVerdictQ=torque)
    assert (score["remaining"], errors) == (remaining, (false_alarms, 0))


@pytest.mark.parametrize(
    ("fault", "root_moments", "channel", "verdict", "blamed"),
    [
        (SLIP, False, "RtVdR", "imbalance", []),
        (SLIP, True, "RtVd2", "added_mass", []),
        (SLIP, True, "RtVd1", "added_mass", ["rotor blade 1"]),
        (SLIP, True, "RtVdM2", "sensor_scaled", ["root moment 2 sensor"]),
        ({"kind": "ice", "blade": "all"}, True, "RtVd3", "rough_blade", []),
        ({"kind": "ice", "blade": "all"}, False, "RtVdR", "imbalance", []),
        ({"kind": "ice", "blade": "all"}, True, "RtVdY", "stuck_yaw", ["yaw drive"]),
    ],
)
def test_a_blades_fault_is_located_at_the_blade_or_at_the_whole_rotor(
    fault, root_moments, channel, verdict, blamed
):
    keys = {"faults": [fault], "diagnosis": {"kind": "rotor", "root_moments": root_moments}}
    assert score_diagnosis(*run_of(keys, **{channel: {160: verdict}}))["rotor"].blamed == blamed


@pytest.mark.parametrize(
    ("times", "stopped", "is_watched"),
    [
        ({}, (99.5, 200.5), False),
        ({}, (100, 300), True),  # the fault itself may have stopped it
        ({}, (50, 200), True),
        ({"start": 600, "end": None}, (50, 601), False),
        ({"start": 600.5, "end": None}, (50, 601), True),  # it never occurred
    ],
)
def test_one_step_of_production_in_a_faults_time_makes_it_watched(times, stopped, is_watched):
    states = dict(zip((0, *stopped), (2, 0, 2), strict=True))
    score, _ = scored([WEAR | times], SupState=states, SafeStop={})
    assert pick(score, "watched after_stop") == (is_watched, not is_watched)
