import re
import struct
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from command import windftc
from places import ROOT
from windftc.assembly import build_bank
from windftc.core.errors import WindftcError
from windftc.diagnosis import DIAGNOSERS
from windftc.diagnosis.playback import INPUTS, Playback
from windftc_tools import api
from windftc_tools.case.loading import load_case
from windftc_tools.formats.logs import recording, text
from windftc_tools.formats.logs.numbers import read_column, read_number
from windftc_tools.formats.outb import Series, read_outb, write_outb
from windftc_tools.replay.mapping import ChannelMap
from windftc_tools.replay.player import Player
from windftc_tools.replay.signals import CHANNELS
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring.diagnosis import verdict_changes

LEAK = ["wind.generator=builtin", "faults=[{kind: hydraulic_leakage, blade: 2, start: 1}]"]
CASE = load_case("pitch_faults", [*LEAK, "duration=3"])
PITCH = [f"Pitch{word}{blade}" for word in ("Dem", "Meas") for blade in (1, 2, 3)]
HEADER = ",".join(["Time", *(f"{name} (deg)" for name in PITCH)])


@pytest.fixture(scope="module")
def series():
    return simulate(CASE, "builtin")


@pytest.fixture(scope="module")
def clean(series):
    rows = zip(*(series[name].tolist() for name in ["Time", *PITCH]), strict=True)
    return HEADER + "\n" + "".join(f"{t:.4f},{','.join(map(repr, r))}\n" for t, *r in rows)


def play(path, channel_map=None, case=CASE):
    blocks = list(Player([path], case, ChannelMap(channel_map)).play())
    return np.vstack([b.table for b in blocks]), [a[:5] for b in blocks for a in b.alarms]


def assert_is_the_runs(result, series, case=CASE):
    table, alarms = result
    expected = [
        (change.time, diagnoser.kind, target, change.before, change.after)
        for diagnoser in case.diagnosis
        for target, channel in diagnoser.verdict_channels().items()
        for change in verdict_changes(series, channel)
    ]
    assert expected and sorted(alarms) == sorted(expected)
    names = [name for name, _ in build_bank(case, case.time_step).channels()]
    # The built-in engine's output holds the library's channels in single precision.
    table = np.nan_to_num(table)  # where a replay says 'not watched', a run logs 0
    for name, found in zip(names, table.T, strict=True):
        # The azimuth's error differs by up to the 1° that the rotor turns in a step.
        room = 1.1 if name == "RtErrorZ" else 1e-3
        np.testing.assert_allclose(found, series[name], rtol=1e-3, atol=room, err_msg=name)


@pytest.mark.parametrize("duplicated", [False, True])
def test_a_replay_of_a_run_gives_its_alarms_with_every_diagnoser(tmp_path, duplicated):
    changes = [*LEAK, "duration=20", f"sensors.duplicated={duplicated}"]
    kinds = [kind for settings in DIAGNOSERS for kind in settings.kinds()]
    kinds[kinds.index("rotor")] = "{kind: rotor, yaw_drive: false}"  # which no replay watches
    case = load_case("pitch_faults", [*changes, f"diagnosis=[{', '.join(kinds)}]"])
    write_outb(tmp_path / "run.outb", series := simulate(case, "builtin"), "")
    assert_is_the_runs(play(tmp_path / "run.outb", case=case), series, case)


def test_the_table_of_channels_fills_every_signal():
    assert set(INPUTS) <= set(CHANNELS)
    playback = Playback(build_bank(load_case("baseline", ["sensors.duplicated=true"]), 0.0125))
    playback.run([[1.0] for _ in INPUTS])
    for name in ("yaw_error", "nacelle_yaw", "yaw_rate_demand"):  # no replay watches the yaw
        delattr(playback.measured, name)
    for name in ("overspeeds", "vibrates", "is_mended"):  # no diagnoser reads these
        delattr(playback.measured, name)
    readings = [vars(each).values() for each in vars(playback.measured).pop("readings")]
    values = [
        *vars(playback.measured).values(),
        *vars(playback.last).values(),
        *map(list, readings),
    ]
    assert len(values) > len(vars(playback.measured)) > 10 and set(np.hstack(values)) == {1.0}


def test_the_command_writes_a_folder_that_the_api_reads(series, tmp_path):
    (run := tmp_path / "run").mkdir()
    write_outb(run / "timeseries.outb", series, "")
    CASE.save(run / "case.yaml")
    result = windftc("replay", "run", cwd=tmp_path)
    assert "interval_bank raised 1 alarm." in result.stdout, result.stderr
    out = tmp_path / "runs" / "run-replay"
    pd.testing.assert_frame_equal(pd.read_csv(out / "alarms.csv"), api.replay(run))
    assert list(api.read(out / "channels.outb")["IbVerdict2"]) == list(series["IbVerdict2"])
    with pytest.raises(WindftcError, match="a new or empty folder"):
        api.replay(run, out=out)


def test_names_stay_text_and_a_failed_replay_leaves_no_file(clean, case_file, tmp_path):
    path = case_file(clean.replace("Time", "<i>t"), "<b>.csv")
    options = {"case": "pitch_faults", "channel_map": case_file("time: <i>t")}
    api.replay(path, out=tmp_path / "good", **options)
    report = (tmp_path / "good" / "report.html").read_text()
    assert "&lt;b&gt;.csv" in report and "&lt;i&gt;t" in report and "<i>" not in report
    path.write_text(path.read_text().rpartition(",")[0] + ",high\n")
    with pytest.raises(WindftcError, match="line 242: PitchMeas3"):
        api.replay(path, out=tmp_path / "bad", **options)
    assert not list(tmp_path.glob("bad/*"))


def with_units_row(csv, units="s" + ",deg" * 6):
    return csv.replace(" (deg)", "").replace("\n", f"\n{units}\n", 1)


def european(csv):
    return csv.replace(",", ";").replace(".", ",")


SAVED = {
    "clean": lambda csv: csv,
    "BOM and CRLF": lambda csv: csv.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": lambda csv: csv.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a BOM": lambda csv: csv.encode("utf-16-be"),
    "code page": lambda csv: csv.replace("(deg)", "[°]").encode("cp1252"),
    "decimal commas": european,
    "quoted decimal commas": lambda csv: re.sub(r"[^;\n]+", r'"\g<0>"', european(csv)).replace(
        ";", ","
    ),
    "title": lambda csv: "Time series of 3 May, turbine 7,,,,,\n\n" + csv,
    "units row": with_units_row,
    "blank rows": lambda csv: csv.replace("\n0.5", "\n,,,,,,\n\n0.5") + "\n \n",
    "letter case": str.upper,
    "names in words": lambda csv: csv.replace("Dem", "_dem_").replace("Meas", " Meas "),
    "other columns": lambda csv: re.sub(r"(?m)^(?=.)", "WindMeas,", csv).replace("\n", ",\n"),
    "timestamps": lambda csv: re.sub(r"(?m)^(?=\d)", "2024-01-31T12:00:0", csv),
    "numpy": lambda csv: "# " + csv.replace(",", " "),
    "OpenFAST": lambda csv: (
        "\nPredictions were generated on 3 May, by OpenFAST\n\n"
        + with_units_row(csv, "(s)" + ",(deg)" * 6).replace(",", "    ")
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_gives_the_runs_result(series, clean, case_file, form):
    assert_is_the_runs(play(case_file(SAVED[form](clean), "data.csv")), series)


def test_the_manuals_map_names_columns_and_units(series, case_file, tmp_path):
    columns = {"Stamp": np.round(1000 * series["Time"], 1), "Demand": series["PitchDem1"]}
    for blade, letter in enumerate("ABC", start=1):
        columns[f"Blade {letter}"] = np.radians(series[f"PitchMeas{blade}"])
    table = pd.DataFrame(columns).rename(columns={"Demand": "Demand (deg)"})
    table.to_csv(tmp_path / "site.csv", index=False)
    page = (ROOT / "docs" / "replay.md").read_text()
    channel_map = case_file(re.search(r"```yml\n(.*?)```", page, re.S)[1])
    _, alarms = play(tmp_path / "site.csv", channel_map)
    assert [(time, target) for time, _, target, *_ in alarms] == [
        (verdict_changes(series, "IbVerdict2")[0].time, "blade 2")
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (r"[12](\.\d+,)", r"0\1", "line 82: the time goes back, and 1[56]. rows repeat"),
        (r"1\.0000,", "noon,", "line 82: Time: 'noon' is not a time like the first"),
        (r"\d\.\d+,", "noon,", "line 2: Time: 'noon' is not a time in a notation .*format"),
        (r"(1\.0000,)[^,]*", r"\1high", "line 82: .*'high' is not a number"),
        (r"(1\.0000,)[^,]*", r'\1"1,234"', "'1,234' is ambiguous in a file with decimal points"),
        (r"(1\.0\d+,)[^,]*", r"\g<1>1,5", "line 82: this row has 8 cells, and the header has 7"),
        (r"(1\.0000,.*,)", r'\1"', "line 82: a quotation mark is never closed"),
        (r"(2\.9\d+),.*", r"\1", "line 234: .* cut short"),
        (r"(\d)\.(\d{3})(\d),", r"\1\2.\3,", "its time step is 12.5 s.*unit: ms"),
        (r"(.*Meas1) \(deg\)", r"\1", "'PitchMeas1' is ambiguous: the file gives none of deg, rad"),
        (r"(.*Meas1) \(deg\)", r"\1 (grad)", "'grad' is not one of deg, rad"),
        (r"(.*Meas1) \(deg\)", r"\1 (rad)", "rad cannot be the pitch of blade 1"),
        (r"(Time.*\n)", r"\1s,deg,rad,deg,deg,deg,deg\n", "deg by its name and rad by the file's"),
        (r"(.*)Meas3", r"\1Meas2", "columns 6 and 7 are both called PitchMeas2"),
        (r"(.*?)PitchMeas1.*", r"\1A,B,C", "need the pitch of blade 1, and no column is called"),
        (r"Time", "t", "need the time, .* The columns are t, PitchDem1"),
        (r"\d.*\n", "", "fewer than two rows"),
        (r"Time.*\n", "", "found no row of column names"),
    ],
)
def test_bad_data_get_a_message_that_names_the_cause(clean, case_file, old, new, message):
    with pytest.raises(WindftcError, match=r"data\.csv.*" + message):
        play(case_file(re.sub("(?m)^" + old, new, clean), "data.csv"))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("PitchMes1: A", "line 1: pitchmes1: unknown key. Did you mean 'pitchmeas1'"),
        ("WindMeas: Gust", "WindMeas: .* has no column 'Gust'"),
        ("Time: {format: julian}", "unknown format 'julian'"),
        ("Time: {format: '%H:%M'}", "line 2: Time: '0.0000' is not a time in the map's format"),
        ("GenSpdMeas: {unit: Hz}", "unknown unit 'Hz'"),
        ("PitchMeas1: {unit: rad}", "it is rad by the map and deg by its name"),
    ],
)
def test_a_bad_map_is_refused(clean, case_file, entry, message):
    with pytest.raises(WindftcError, match=message):
        play(case_file(clean, "data.csv"), case_file(entry))


def at_rest(times):
    return HEADER + "\n" + "".join(f"{time:.4f}{',5' * 6}\n" for time in times)


def test_a_stray_bad_cell_or_a_last_row_cut_short_is_skipped_and_told(case_file):
    csv = at_rest(0.0125 * np.arange(1500)).replace("5.0000,5", "5.0000,ovf", 1)
    with pytest.warns(UserWarning, match="could not have seen"):
        found = api.replay(case_file(csv[:-7], "data.csv"), case="pitch_faults")
    notes = " ".join(found.attrs["summary"])
    assert re.search(r"line 1501: this row has 4 cells.*line 402: PitchDem1 .*'ovf'", notes)


@given(st.sampled_from([0.00125, 0.00625, 0.01, 0.0125, 0.1]), st.integers(0, 2 * 10**9))
def test_the_step_is_found_exactly_from_rounded_times(tmp_path_factory, step, start):
    path = tmp_path_factory.getbasetemp() / "rounded.csv"
    path.write_text(at_rest(start + step * np.arange(100)))
    assert Player([path], CASE, ChannelMap(None)).step == step


@pytest.mark.parametrize("suffix", [".csv", ".outb"])
def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(text, "BLOCK_CHARACTERS", 1000)
    monkeypatch.setattr(recording, "BLOCK_ROWS", 64)

    def peak(rows):
        path, times = tmp_path / f"data{suffix}", 0.0125 * np.arange(rows)
        path.write_text(at_rest(times))
        if suffix == ".outb":
            channels = {"Time": times} | dict.fromkeys(PITCH, 0 * times)
            write_outb(path, Series(channels, dict.fromkeys(channels, "deg")), "")
        player = Player([path], load_case("baseline", ["diagnosis=deviation"]), ChannelMap(None))
        tracemalloc.start()
        assert sum(len(played.table) for played in player.play()) == rows
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(10000) < 1.5 * peak(2000)


@given(st.floats(-1e9, 1e9), st.sampled_from(["", ",", " ", "'"]), st.booleans())
def test_a_number_is_read_in_any_notation(value, grouping, has_commas):
    cell = f"{value:,.3f}".replace(",", grouping)
    cell = cell.translate(str.maketrans(",.", ".,")) if has_commas else cell
    assert read_number(cell, "," if has_commas else ".") == float(f"{value:.3f}")


@given(st.lists(st.text("019.,_e- n", max_size=5), min_size=1, max_size=2), st.sampled_from(".,"))
def test_the_quick_reading_of_numbers_agrees_with_the_careful_one(cells, mark):
    careful = np.array([read_number(cell, mark) for cell in cells], float)
    np.testing.assert_array_equal(read_column(cells, mark)[0], careful)


def packed(series):
    """Write OpenFAST's compressed format, with a step of 0.001 degrees."""
    count, labels = len(PITCH), ["Time", *PITCH, "(s)", *["(deg)"] * len(PITCH)]
    head = struct.pack("<hHIIdd", 4, 12, count, len(series["Time"]), 0.0, 0.0125)
    head += struct.pack(f"<{2 * count}fI", *[1000.0] * count, *[-9000.0] * count, 0)
    data = np.rint(np.transpose([series[name] for name in PITCH]) * 1000 - 9000).astype("<i2")
    return head + "".join(f"{label:12}" for label in labels).encode() + data.tobytes()


def test_a_compressed_outb_is_read(series, case_file):
    found = read_outb(case_file(packed(series), "packed.outb"))
    np.testing.assert_allclose(found["PitchMeas2"], series["PitchMeas2"], atol=5.1e-4)


DAMAGE = st.sampled_from([b"", b'"', b",", b"\n", b"\0", b"e999", b"\xff" * 4]) | st.binary(
    max_size=4
)


@pytest.mark.parametrize("name", ["a.csv", "a.out", "a.outb"])
@given(st.lists(st.tuples(st.integers(0, 500), st.integers(0, 4), DAMAGE), min_size=1, max_size=3))
def test_a_damaged_file_is_read_or_refused(series, clean, tmp_path_factory, name, damages):
    short = "".join(clean.splitlines(keepends=True)[:6])
    first = Series({key: values[:20] for key, values in series.channels.items()}, series.units)
    forms = {"a.csv": short.encode(), "a.out": SAVED["OpenFAST"](short).encode()}
    data = bytearray(forms.get(name) or packed(first))
    for place, length, damage in damages:
        data[place : place + length] = damage
    (path := tmp_path_factory.getbasetemp() / name).write_bytes(data)
    try:
        assert not np.isinf(play(path)[0]).any()
    except WindftcError as error:
        assert str(error).startswith(str(path))  # noqa: PT017
