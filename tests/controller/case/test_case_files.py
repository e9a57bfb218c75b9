import tracemalloc

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from damage import damaged
from windftc.case.schema import ENVIRONMENT_KEYS, ControllerCase, load_controller_case
from windftc.core.errors import CaseError
from windftc_tools.case.loading import load_case, shipped_cases
from windftc_tools.case.schema import Case

CLEAN = "duration: 60\nactuators: ideal\nsensors:\n  pitch: {noise_deg: 0.001}\n"


@pytest.mark.parametrize("name", shipped_cases())
def test_a_saved_case_is_the_same_case(name, tmp_path):
    case = load_case(name)
    case.save(tmp_path / "case.yaml")
    assert load_case(str(tmp_path / "case.yaml")) == case
    assert load_controller_case(tmp_path / "case.yaml").control == case.control


def test_every_key_has_a_default(case_file):
    assert load_case(str(case_file(""))) == Case()


def test_the_library_skips_exactly_the_keys_of_the_environment():
    assert set(Case.model_fields) - set(ControllerCase.model_fields) == set(ENVIRONMENT_KEYS)


@pytest.mark.parametrize(
    "variant",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("0.001", "1e-3"),
        CLEAN.replace("60", "060"),
        CLEAN.upper(),
    ],
    ids=["bom", "utf-16", "utf-32", "crlf", "exponent", "leading zero", "upper case"],
)
def test_a_case_as_people_save_it_is_the_clean_case(variant, case_file):
    assert load_case(str(case_file(variant, "other.yaml"))) == load_case(str(case_file(CLEAN)))


BOMB = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(9))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nduraton: 5", r"line 2: duraton: unknown key\. Did you mean 'duration'"),
        ("wind:\n  sped: 9", r"line 2: wind\.sped: unknown key\. Did you mean 'speed'"),
        ("faults: [pump_ware]", r"faults\.0: unknown kind .* Did you mean 'pump_wear'"),
        ("faults:\n- kind: pump_wear\n  blade: 4", r"line 3: faults\.0\.blade: .* 3, not '4'"),
        ("faults: [{kind: pump_wear, start: 9, end: 2}]", r"faults\.0\.end: must be after"),
        ("faults: [{blade: 1}]", r"faults\.0: needs a 'kind'"),
        ("faults: [{kind: sensor_offset, blade: 1, offset: 1}]", "takes 'offset_deg'"),
        ("faults: [{kind: sensor_drift, sensor: rotor_speed}]", r"rate: this key is required"),
        ("faults: [sensor_stuck]", "needs its blade"),
        ("actuators: ideal\nfaults: [pump_wear]", "line 2: faults.0: .* needs actuator dynamics"),
        ("actuators: ideal\ndiagnosis: [interval_bank]", "needs actuator dynamics"),
        ("diagnosis: [interval_bank, interval_bank]", "only once"),
        ("control: {torque: {region2_gain: 9}}", "control.torque: region 2"),
        ("control: {torque: mpc}", "control.torque: .* Set 'pitch: mpc' too"),
        ("control: {ipc: maybe}", "control.ipc: should be a block"),
        ("control: {pitch: {kind: sta, preset: best}}", "preset: should be 'tuned' or"),
        ("tolerance: [virtual_sensors]", "tolerance.0: a diagnosis switches"),
        ("waves: {height: 2}", "waves: the onshore turbine stands on land. Remove"),
        ("turbine: spar", "turbine: 'spar' is neither a shipped turbine"),
        ("duration: .nan", "duration"),
        ("duration: inf", "duration: should be a finite number"),
        ("duration: 1e9", "duration: should be less than"),
        ("duration: 20\nscoring: {skip: 30}", "scoring.skip: leaves nothing"),
        ("wind:\n  shear: 0,2", "line 2: .* a point, not a comma"),
        ("wind: {shear: 0,2}", "a point, not a comma"),
        ("wind:\n\tspeed: 9", "line 2: .* spaces, not tabs"),
        ("seed: 1\nseed: 2", "line 2: seed: this key is given twice"),
        ("format: 3", "format: this release reads up to format 2"),
        ("- 1", "a case is a mapping"),
        ("wind: 18", "wind: should be a block"),
        ("description: Tutivén".encode("latin-1"), "line 1: not UTF-8"),
        ("seed: 1".encode("utf-16-le"), "line 1: not text: .* Save it as UTF-8"),
        ("seed: 1\nduration: 9".encode("utf-16")[:-1], "line 2: not UTF-16"),
        ("seed:\xa01\nduration: 9", "line 2: .* no-break space"),
        ("wind:\n\xa0\xa0speed: 9", "line 2: there is a no-break space"),
        ("seed: 1\n---\nseed: 2", "line 2: .* expected a single document"),
        ("description: 'open\nseed: 1\n", "line 3: .* quoted scalar from line 1"),
        ('description: "\\U99999999"', "line 1: .* out of range"),
        ("a: &a [*a]", "line 1: an alias may not stand inside itself"),
        pytest.param(f"faults: [{'x,' * 25}]", "\n.*: and 15 more mistakes", id="many"),
    ],
)
def test_a_bad_case_is_refused_with_file_key_and_cause(text, message, case_file):
    path = case_file(text)
    with pytest.raises(CaseError, match=message) as refusal:
        load_case(str(path))
    assert str(path) in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        pytest.param("a: " + "[" * 900_000, "line 1: nested more than 20", id="deep"),
        pytest.param(BOMB, "line 6: .* more than 20000 values", id="aliases"),
        pytest.param("faults:\n" + "- x\n" * 240_000, "more than 20000 values", id="long"),
        pytest.param(
            f"a: &a {'x' * 50_000}\nfaults: [{'*a,' * 9000}]", "1000000 characters", id="echo"
        ),
        pytest.param("#" * 2_000_000, "may not be larger", id="huge"),
        pytest.param(f"seed: {'x' * 50_000}", "seed: should be a valid integer", id="wide"),
    ],
)
def test_a_file_past_a_limit_is_refused_briefly_and_in_little_memory(text, message, case_file):
    path = case_file(text)
    tracemalloc.start()
    try:
        with pytest.raises(CaseError, match=message) as refusal:
            load_case(str(path))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 30e6
    assert len(str(refusal.value).removeprefix(str(path))) < 300


def test_an_alias_repeats_its_block(case_file):
    case = load_case(str(case_file("sensors: {rotor_speed: &s {noise: 2}, generator_speed: *s}")))
    assert case.sensors.generator_speed.noise == 2


def test_a_damaged_case_gives_a_case_or_a_case_error(case_file):
    pieces = [*"\t\n:-[]{},&*!|>'\"#%?", "&a ", "*a", "<<: ", "1e999", "-0", "null", '"\\ud800"']
    accepted = 0
    for raw in damaged(
        shipped_cases()["pitch_faults"].read_bytes(), 400, [*map(str.encode, pieces)]
    ):
        path = case_file(raw)
        try:
            outcome = load_case(str(path))
        except CaseError as error:
            outcome = str(error)
        accepted += isinstance(outcome, Case)
        assert isinstance(outcome, Case) or outcome.startswith(str(path))
    assert 0 < accepted < 400


@pytest.mark.parametrize("text", ["null", "nULL", "~", "no", "a\nseed: 9", "*a #b", "\0\té\xa0風"])
def test_a_description_survives_saving(tmp_path, text):
    path = tmp_path / "case.yaml"
    Case(description=text).save(path)
    assert load_case(str(path)) == Case(description=text)


WORDS = st.sampled_from(
    [
        *Case.model_fields,
        "kind",
        "pitch",
        "torque",
        "blade",
        "file",
        "barge",
        "pump_wear",
        "1",
        "-1",
    ]
)
DATA = st.recursive(
    WORDS | st.none(), lambda inner: st.lists(inner) | st.dictionaries(WORDS, inner)
)


@given(st.binary(max_size=60) | st.dictionaries(WORDS, DATA).map(yaml.safe_dump).map(str.encode))
def test_any_file_gives_a_case_or_a_case_error(tmp_path_factory, contents):
    path = tmp_path_factory.getbasetemp() / "fuzzed.yaml"
    path.write_bytes(contents)
    try:
        outcome = load_case(str(path))
    except CaseError as error:
        outcome = str(error)
    assert isinstance(outcome, Case) or str(path) in outcome


def test_overrides_reach_blocks_lists_and_named_parts():
    changes = ["faults.1.blade=2", "control.torque.slip=0.05", "wind={speed: 9}", "diagnosis=[]"]
    case = load_case("pitch_faults", changes)
    assert [fault.blade for fault in case.faults] == [3, 2, 3]
    assert (case.control.torque.kind, case.control.torque.slip) == ("baseline", 0.05)
    assert (case.wind.speed, case.diagnosis) == (9, ())
    assert load_case("baseline", ["supervisor=True", "supervisor.brake=1"]).supervisor.brake == 1


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("wind.sped=9", r"--set wind.sped=9: wind.sped: .* 'speed'"),
        ("faults.7.blade=1", "faults has 3 items"),
        ("duration", "key.path=value"),
    ],
)
def test_a_bad_override_is_named(override, message):
    with pytest.raises(CaseError, match=message):
        load_case("pitch_faults", [override])


def test_a_misspelt_case_name_gets_a_suggestion():
    with pytest.raises(CaseError, match="Did you mean 'pitch_faults'"):
        load_case("pitch_fault")


def test_a_wind_file_is_found_beside_its_case(case_file):
    path = case_file("wind: {file: site.bts}")
    assert load_case(str(path)).wind.file == path.with_name("site.bts")
