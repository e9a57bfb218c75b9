"""Virtual sensors and actuators, the safe stop, and the 4.8 MW benchmark."""

import json
import zipfile

import numpy as np
import pytest

from places import DATA
from rig import NOISY, RATED, during, fly
from windftc.checkpoint import load_checkpoint
from windftc.controller import Controller
from windftc.core.errors import CaseError
from windftc.core.part import restore, snapshot
from windftc.core.signals import Signals
from windftc.diagnosis.base import HYDRAULIC_LEAKAGE, SENSOR_SCALED
from windftc_tools.case.loading import load_case
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring import summarise

VIRTUAL = {"diagnosis": ["likelihood"], "tolerance": ["virtual_sensors", "virtual_actuators"]}
LOOP = {"actuators": {"position_loop": "measured"}, "sensors": NOISY | {"duplicated": True}}


def short_benchmark(*changes):
    """The eight faults for 40 s each, at full load."""
    times = [(20 + 55 * index, 60 + 55 * index) for index in range(8)]
    moved = [
        f"faults.{i}.{k}={t}"
        for i, pair in enumerate(times)
        for k, t in zip(("start", "end"), pair, strict=True)
    ]
    keys = ["duration=460", "wind={speed: 18, turbulence: 0.1}", "faults.6.ramp=5", *moved]
    case = load_case("benchmark", [*keys, *changes])
    return case, simulate(case, "builtin")


def test_the_benchmarks_eight_faults_are_isolated_and_hidden():
    (case, treated), (_, bare) = short_benchmark(), short_benchmark("tolerance=[]", "diagnosis=[]")
    _, healthy = short_benchmark("faults=[]", "tolerance=[]", "diagnosis=[]")
    summary = summarise(case, treated, "builtin", "")
    assert (
        summary["false_alarms"] == summary["wrong_isolations"] == {"zonotope": 0, "likelihood": 0}
    )
    assert healthy["GenPwr"].mean() == pytest.approx(4800, rel=1e-3)
    for fault in summary["faults"]:
        assert fault["diagnosis"]["likelihood"]["isolated_as"] == fault["kind"]
        assert fault["diagnosis"]["zonotope"]["detected_at"] is not None
        if fault["target"] != "rotor speed":  # which no law reads
            channel = f"BldPitch{fault['blade']}" if fault["blade"] else "GenPwr"
            inside = slice(round(fault["start"] / 0.01), round(fault["end"] / 0.01))
            gaps = [
                np.abs(run[channel] - healthy[channel])[inside].mean() for run in (bare, treated)
            ]
            assert gaps[1] < (0.5 if fault["kind"] == "hydraulic_leakage" else 0.2) * gaps[0]
    for blade, second, frequency in ((2, 330, 5.73), (3, 383, 3.42)):
        assert treated[f"VaFreq{blade}"][second * 100] == pytest.approx(frequency, rel=0.12)
    assert treated["VsGain2"][10_000] == pytest.approx(1.2, abs=0.02)
    assert treated["VaOffset"][43_000] == pytest.approx(2.0, abs=0.01)
    assert treated["VaOffset"][-1] == treated["VsSensor2"][-1] == 0


def test_the_ninth_fault_costs_its_share_of_the_torque():
    keys = ["duration=200", "wind={speed: 18, turbulence: 0}", "diagnosis=[]", "tolerance=[]"]
    run = simulate(
        load_case("benchmark", [*keys, "faults={kind: drivetrain_loss, start: 100}"]), "builtin"
    )
    torques = run["RotTorq"][5000:10_000].mean(), run["RotTorq"][15_000:].mean()
    assert torques[1] / torques[0] == pytest.approx(0.97 / 0.92, rel=2e-3)


@pytest.mark.parametrize("duplicated", [True, False])
def test_a_stuck_sensor_in_the_position_loop_no_longer_moves_the_blade(duplicated):
    case = LOOP | {"sensors": NOISY | {"duplicated": duplicated}}
    case |= {"faults": [{"kind": "sensor_stuck", "blade": 1, "value_deg": 10, "start": 5}]}
    bare, treated = (during(fly(case | keys, 15), 8, 15) for keys in ({}, VIRTUAL))
    assert np.abs(bare["Pitch1"] - bare["Pitch2"]).max() > 3
    assert np.abs(treated["Pitch1"] - treated["Pitch2"]).max() < 0.5


@pytest.mark.parametrize("verdict", [(HYDRAULIC_LEAKAGE, 0), (SENSOR_SCALED, 2)])
def test_a_wrong_diagnosis_of_every_place_does_no_harm(verdict, monkeypatch):
    """The second one blames each sound sensor, while the first sensor of blade 1 is stuck."""

    def mislead(self, measured, last):
        for finding in self.findings:
            finding.set(*verdict)

    faults = [{"kind": "sensor_stuck", "blade": 1, "value_deg": 5, "start": 3}] * bool(verdict[1])
    healthy = fly(LOOP, 20)
    monkeypatch.setattr("windftc.diagnosis.likelihood.diagnoser.Likelihood.update", mislead)
    run = fly(LOOP | VIRTUAL | {"faults": faults}, 20)
    assert (run["VsSensorG"] == verdict[1]).all()
    for blade in ("Pitch1", "Pitch2", "Pitch3"):
        assert np.abs(run[blade] - healthy[blade])[run["Time"] > 5].max() < 0.2
    assert np.abs(run["Torque"] - healthy["Torque"]).max() < 100


def test_a_named_fault_feathers_the_healthy_blades_and_unloads_the_generator():
    case = {
        "diagnosis": ["likelihood"],
        "faults": [{"kind": "stuck_blade", "blade": 1, "start": 4}],
    }
    run = fly(case | {"tolerance": ["safe_stop"]}, 22)
    assert run["SafeStop"].argmax() == (run["LkVerdict1"] > 1).argmax() > 0
    assert (run["Pitch2"][-1], run["Torque"][-1]) == pytest.approx((90, 0), abs=0.01)
    other = fly(case | {"tolerance": [{"kind": "safe_stop", "faults": "Pump_Wear"}]}, 12)
    assert not other["SafeStop"].any() and other["LkVerdict1"][-1] > 1


def test_an_overspeed_stops_the_turbine_for_good():
    def gust(time):
        return RATED * (1.25 if 2 < time < 3 else 1.0)

    run = fly({"tolerance": ["safe_stop"]}, 14, gust)
    assert 2 < run["Time"][run["SafeStop"].argmax()] < 2.3
    assert run["SafeStop"][-1] == 2 and run["Pitch3"][-1] == pytest.approx(90)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tolerance: [uio_compensation, disturbance_compensator]", "the same fault. Keep one"),
        ("tolerance: {kind: safe_stop, faults: [stuck_blad]}", "Did you mean 'stuck_blade'"),
        ("{actuators: ideal, tolerance: uio_compensation}", "needs actuator dynamics"),
        (
            "{actuators: ideal, diagnosis: deviation, tolerance: virtual_actuators}",
            "virtual_actuators.* needs actuator dynamics",
        ),
        ("faults: {kind: sensor_stuck, blade: 1, number: 2}", "there is no second sensor"),
        ("faults: {kind: drivetrain_loss}", "needs 'turbine: benchmark'"),
        ("{turbine: benchmark, control: {ipc: true}}", "no blade loads"),
    ],
)
def test_a_combination_that_cannot_work_is_refused(text, message, case_file):
    with pytest.raises(CaseError, match=message):
        load_case(str(case_file(text)))


@pytest.mark.parametrize(
    "compensator", ["virtual_actuators", "uio_compensation", "disturbance_compensator"]
)
@pytest.mark.parametrize("duplicated", [True, False])
def test_every_diagnoser_and_compensator_resumes_from_its_snapshot_exactly(compensator, duplicated):
    """Every 1.3 s the controller is replaced by a new one that has only its snapshot."""
    diagnosis = ["zonotope", "gradient", "disturbance", "uio", "smo"]
    case = LOOP | {
        "sensors": NOISY | {"duplicated": duplicated},
        "diagnosis": [{"kind": "likelihood", "probe": True}, *diagnosis],
        "tolerance": [
            compensator,
            "virtual_sensors",
            {"kind": "safe_stop", "faults": ["hydraulic_leakage"]},
        ],
        "faults": [
            {"kind": "hydraulic_leakage", "blade": 1, "start": 4},
            {"kind": "sensor_scaled", "blade": 2, "start": 4, "end": 8},
            {"kind": "sensor_stuck", "blade": 3, "start": 5, "end": 7},
            {"kind": "sensor_scaled", "sensor": "generator_speed", "factor": 0.9, "start": 6},
            {"kind": "converter_offset", "start": 3.5, "end": 7},
        ],
    }
    whole = fly(case, 12)

    def relay(controller):
        fresh = Controller(controller.case, controller.time_step)
        return restore(fresh, json.loads(json.dumps(snapshot(controller))))

    broken = fly(case, 12, relay=relay)
    assert whole["SafeStop"].any()
    assert [name for name in whole if not np.array_equal(whole[name], broken[name])] == []


@pytest.mark.openfast
def test_in_openfast_two_sensor_faults_and_a_torque_offset_are_isolated_and_hidden():
    keys = ["duration=24", "wind.turbulence=0", *(f"faults.{i}.start={6 + i}" for i in range(3))]
    case = load_case("sensor_faults", keys)
    run = simulate(case, "openfast")
    summary = summarise(case, run, "openfast", "")
    assert summary["false_alarms"] == {"zonotope": 0, "likelihood": 0}
    for fault in summary["faults"]:
        assert fault["diagnosis"]["zonotope"]["isolated_as"] == fault["kind"]
    late = run.since(15)
    assert np.abs(late["BldPitch1"] - late["BldPitch2"]).max() < 0.1  # else about 10°
    assert late["GenSpeed"].mean() == pytest.approx(1173.7, rel=0.01)  # else 5% more
    assert late["GenTq"].mean() == pytest.approx(late["GenTqRef"].mean(), abs=0.02)  # else 2 more


@pytest.mark.parametrize(
    "name", ["virtual_actuators", "uio_compensation", "disturbance_compensator"]
)
def test_a_stored_checkpoint_of_format_2_still_resumes(name, tmp_path):
    """Each holds every diagnoser, 9 s into four faults. They must never be made again."""
    with zipfile.ZipFile(DATA / "format_2.zip") as archive:
        archive.extractall(tmp_path)
    controller = load_checkpoint(tmp_path / f"{name}.chkp")
    expected = json.loads((tmp_path / f"{name}.json").read_text())
    truth, logged = Signals(), []
    truth.pitch = [actuator.servo.angle for actuator in controller.actuators.pitch]
    truth.generator_speed, truth.rotor_speed = RATED, RATED / 97
    truth.generator_torque = controller.actuators.converter.torque
    controller.step(9.0, truth)
    controller.log(logged)
    found = {channel: x for (channel, _), x in zip(controller.channels(), logged, strict=True)}
    assert {channel: found[channel] for channel in expected} == pytest.approx(expected, rel=1e-3)
