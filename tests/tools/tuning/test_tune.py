"""`windftc tune`, on our own onshore deck in the role of a user's."""

import pytest

from own_files import copy_small_deck
from studies.rosco import edit
from windftc.core.description import shipped_description
from windftc.core.errors import WindftcError
from windftc_tools import api
from windftc_tools.case.loading import load_case
from windftc_tools.formats.input_file import InputFile
from windftc_tools.tuning import analysis
from windftc_tools.tuning.runner import tune_deck, tune_into

RATINGS = ["ratings.power=5e6", "ratings.generator_speed=122.9096"]
ROSCO = """! Controller parameters
5.0e+06     ! VS_RtPwr\t- Rated power [W]
122.90967   ! PC_RefSpd - [rad/s]
0.1745      ! PC_MaxRat - [rad/s]
97.0        ! WE_GearboxRatio
60.0        ! VS_MinOMSpd
"""


@pytest.fixture
def deck(tmp_path, monkeypatch):
    monkeypatch.setattr(analysis, "WINDS", (8, 20))
    return copy_small_deck(tmp_path / "my deck #1" / "mine.fst")


def give_rosco(deck, text):
    servo = InputFile(deck).file("ServoFile")
    servo.with_name("DISCON.IN").write_text(text)
    edit(servo, DLL_InFile="DISCON.IN")


def test_the_case_describes_the_deck_and_moves_with_it(deck, tmp_path):
    give_rosco(deck, ROSCO)
    out = tmp_path / "cases" / "case.yaml"
    out.parent.mkdir()
    table = api.tune(deck, changes={"limits.torque_rate": 2e4}, out=out)
    assert table["stable"].all()
    assert table.loc[20, ["power", "rotor_speed"]].tolist() == pytest.approx([5, 12.1], rel=1e-3)
    assert table.loc[20, "pitch"] == pytest.approx(17.5, abs=0.7)  # Jonkman et al., table 7-1
    text = out.read_text()
    assert "PC_MaxRat in DISCON.IN" in text and "assumed" in text
    assert "Stable from" in out.with_name("case.tuning.html").read_text()
    with pytest.raises(WindftcError, match="this file exists"):
        tune_into(out, deck, [])

    moved = tmp_path / "moved"
    moved.mkdir()
    for folder in (out.parent, deck.parent):
        folder.rename(moved / folder.name)
    case, ours = load_case(str(moved / "cases" / "case.yaml")), shipped_description("onshore")
    assert (case.limits.pitch_rate_deg_s, case.limits.torque_rate) == (10, 2e4)
    assert case.control.production.speed_min == 60
    assert case.model.tower.frequency_hz == pytest.approx(ours.tower.frequency_hz, rel=0.01)
    assert case.drivetrain.inertia == pytest.approx(43.8e6, rel=0.01)
    other = load_case(str(moved / "cases" / "case.yaml"), ["control.pitch=sta"])
    assert other.control.pitch.kp == pytest.approx(0.0239, rel=0.05)


def test_missing_ratings_are_named_or_asked_for(deck):
    with pytest.raises(WindftcError, match=r"--set ratings.power=\S+ --set ratings.generator_sp"):
        tune_deck(deck)
    tuning = tune_deck(deck, [RATINGS[1], "actuators.kind=ideal"], ask=lambda question: "4e6")
    assert tuning.case.ratings.power == 4e6
    assert tuning.draft.data["actuators"] == {"kind": "ideal"}


def test_another_turbine_s_rosco_file_is_not_believed(deck, capsys):
    give_rosco(deck, ROSCO.replace("97.0", "1.0"))
    with pytest.raises(WindftcError, match="does not hold the rated"):
        tune_deck(deck)
    assert "for another turbine" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("ratings.power=5000", "Give it in W"),
        ("ratings.generator_speed=1173.7", "in rad/s"),
        ("ratings.power=lots", "positive number"),
        ("limits.torque_rat=1", "Did you mean 'torque_rate'"),
        ("control={pitch: mpc}", "when you run the case"),
    ],
)
def test_a_mistake_is_explained(deck, change, cause):
    with pytest.raises(WindftcError, match=cause):
        tune_deck(deck, [*RATINGS, change])


def test_an_unstable_loop_is_never_written_in_silence(deck, tmp_path):
    changes = {"ratings.power": 5e6, "ratings.generator_speed": 122.9}
    changes["control"] = {"pitch": {"kind": "gspi", "ki": 0.1}}
    with pytest.warns(UserWarning, match="UNSTABLE"):
        table = api.tune(deck, changes=changes, out=tmp_path / "case.yaml")
    assert not table.loc[20, "stable"]
    assert "# WARNING: The controller is UNSTABLE" in (tmp_path / "case.yaml").read_text()
