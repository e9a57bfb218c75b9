"""Which rows a matrix has, and which cases they run."""

from dataclasses import replace
from typing import ClassVar, Literal, get_args

import pytest

from windftc.core.errors import WindftcError
from windftc.hardware import FAULTS, PLANT_FAULTS
from windftc.hardware.fault_settings import BladeFaultSettings, SensorFaultSettings, Sizes
from windftc_tools.case.loading import load_case
from windftc_tools.engines import choose_engine
from windftc_tools.fmea.modes import modes_of
from windftc_tools.fmea.plan import WINDS, Choices, make_plan


def plan_of(case="fault_tolerant", *overrides, engine="builtin", **choices):
    chosen = replace(choose_engine("builtin"), name=engine)
    changes = ["wind.generator=builtin"] * (case != "benchmark") + list(overrides)
    return make_plan(case, changes, Choices(**choices), lambda _: chosen)


def faults_of(plan):
    return [fault for trial in plan.trials for fault in trial.case.faults]


@pytest.fixture(scope="module")
def default():
    return plan_of()


def test_every_kind_of_fault_is_in_the_matrix_of_a_turbine_that_can_have_it(default):
    kinds = {kind for settings in (*FAULTS, *PLANT_FAULTS) for kind in settings.kinds()}
    assert kinds - {fault.kind for fault in faults_of(default)} == {"drivetrain_loss"}
    assert default.left_out == {"drivetrain_loss": "drivetrain_loss needs 'turbine: benchmark'."}
    benchmark = plan_of("benchmark", faults=["drivetrain_loss", "ice"])
    assert [fault.kind for fault in faults_of(benchmark)] == ["drivetrain_loss"]


def test_a_new_kind_joins_without_being_listed(monkeypatch):
    class Wobble(BladeFaultSettings):
        sizes: ClassVar[Sizes] = ({"swing_deg": 2.0},)
        kind: Literal["wobble"]
        swing_deg: float

    monkeypatch.setitem(FAULTS, Wobble, None)
    assert "wobble swing_deg=3" in [mode.label for mode in modes_of(load_case("baseline"), 1.5)]


def test_every_sensor_reads_zero_freezes_drifts_and_jumps(default):
    for sensor in get_args(SensorFaultSettings.model_fields["sensor"].annotation):
        own = [fault for fault in faults_of(default) if getattr(fault, "sensor", None) == sensor]
        assert {f.size() for f in own if f.kind == "sensor_stuck"} == {None, 0}
        for kind in ("sensor_drift", "sensor_offset"):
            assert {f.size() > 0 for f in own if f.kind == kind} == {True, False}


def test_the_rows_cover_the_winds_the_blades_both_sensors_and_the_revolution(default):
    faults, winds = faults_of(default), {}
    for trial in default.trials:
        winds.setdefault(str(trial.modes[0].place), set()).add(trial.case.wind.speed)
    assert all(each == set(WINDS) for place, each in winds.items() if "sensor" in place)
    assert {getattr(fault, "blade", None) for fault in faults} == {None, 1, 2, 3, "all"}
    assert {getattr(fault, "number", 1) for fault in faults} == {1, 2}
    assert default.case.skip > default.case.diagnosis[0].learning_time > 0
    assert {int(fault.start - default.case.skip) for fault in faults} == {0, 1, 2, 3, 4}


def test_the_twins_differ_from_the_row_in_one_thing_each(default):
    trial = default.trials[0]
    assert trial.case.model_copy(update={"faults": ()}).model_dump() == (
        trial.twins.healthy.model_dump()
    )
    assert trial.bare.model_dump() == trial.case.model_dump() | {"diagnosis": (), "tolerance": ()}
    assert trial.bare.supervisor and trial.bare.control.ipc
    collective = trial.twins.collective
    assert not (collective.control.ipc or collective.diagnosis or collective.faults)


def test_a_row_is_the_same_in_a_narrower_matrix_and_not_with_another_seed(default):
    trial = next(trial for trial in default.trials if trial.modes[0].kind == "pump_wear")
    choices = {"faults": ["pump_wear"], "winds": [trial.twins.wind]}
    assert faults_of(plan_of(**choices)) == list(trial.case.faults)
    assert faults_of(plan_of("fault_tolerant", "seed=2", **choices)) != list(trial.case.faults)


def test_azimuths_are_evenly_spread_and_a_scale_moves_sizes_from_health():
    plan = plan_of(faults=["sensor_scaled power"], winds=[18], azimuths=2, scale=2)
    assert [fault.factor for fault in faults_of(plan)] == [0.81, 0.81, 1.69, 1.69]
    first, second = (fault.start for fault in faults_of(plan)[:2])
    assert abs(second - first) == pytest.approx(30 / 12.1, abs=0.02)


def test_what_cannot_be_run_is_left_out_with_its_reason():
    plan = plan_of(faults=["pitch_misalignment", "added_mass"], scale=2, engine="openfast")
    assert {fault.offset_deg for fault in faults_of(plan)} == {2}
    assert "offset_deg" in plan.left_out["pitch_misalignment offset_deg=-6"]
    assert "OpenFAST" in plan.left_out["added_mass fraction=0.06"]


def test_pairs_are_of_two_faults_that_can_go_together():
    few, many = (plan_of(faults=["ice", "erosion"], pairs=count) for count in (3, 8))
    assert len(many.trials) == 8 and faults_of(many)[:6] == faults_of(few)
    for first, second in (trial.case.faults for trial in many.trials):
        assert first.blade != second.blade and 0 <= second.start - first.start <= 25


def test_a_case_with_a_schedule_keeps_its_wind():
    plan = plan_of("production", "wind.schedule=[[0, 10], [99, 20]]", faults=["grid_loss"])
    assert [(t.twins.wind, t.case.wind.schedule[1]) for t in plan.trials] == [(None, (99, 20))] * 2
    assert plan.trials[1].case.faults[0].end == pytest.approx(
        plan.trials[1].case.faults[0].start + 2
    )


@pytest.mark.parametrize(
    ("overrides", "choices", "message"),
    [
        ([], {"faults": ["sensor_stuk"]}, "sensor_stuck"),
        ([], {"faults": ["ice power"]}, "no one fault"),
        ([], {"faults": ["drivetrain_loss"]}, "none of those faults"),
        ([], {"faults": ["pump_wear"], "pairs": 1}, "no two of these"),
        ([], {"winds": [8, 8]}, "listed twice"),
        ([], {"winds": [99]}, "--wind 99: wind.speed"),
        ([], {"start": 50}, "learns the first"),
        ([], {"watch": 3}, "two revolutions"),
        ([], {"scale": float("nan")}, "--scale"),
        ([], {"pairs": 0}, "--pairs"),
        ([], {"pairs": 5, "azimuths": 2}, "--azimuths"),
        ([], {"pairs": 10**9}, "1,000,000,000 rows"),
        (["duration=50"], {}, "Use --watch"),
    ],
)
def test_bad_choices_are_refused(overrides, choices, message):
    with pytest.raises(WindftcError, match=message):
        plan_of("fault_tolerant", *overrides, **{"winds": [18]} | choices)
