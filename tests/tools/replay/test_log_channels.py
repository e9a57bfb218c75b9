"""Which of a log's channels each diagnoser needs, and how they are read."""

import numpy as np
import pytest

from studies import log_forms as forms
from windftc.core.errors import WindftcError
from windftc.diagnosis import DIAGNOSERS
from windftc_tools.case.loading import load_case
from windftc_tools.replay import player as player_module
from windftc_tools.replay import summary
from windftc_tools.replay.mapping import ChannelMap
from windftc_tools.replay.period import Period
from windftc_tools.replay.player import Player
from windftc_tools.replay.rows import Tally
from windftc_tools.replay.signals import RUN_COLUMNS, UNYAWED
from windftc_tools.replay.source import Log


def test_each_part_runs_if_its_own_channels_are_there(run, replay, tmp_path):
    names = ["PitchDem2", "PitchMeas2", "PitchDem3", "GenTqDem", "GenTqMeas"]
    frame = run[names].rename(columns=lambda name: f"{name} [{run.attrs['units'][name]}]")
    frame.iloc[800:, -1] += 2.0
    frame.rename_axis("Time").to_csv(tmp_path / "log.csv")
    player = replay(tmp_path / "log.csv", ["diagnosis=likelihood"])
    assert [target for target, _ in player.raised] == ["converter", "blade 2"]
    assert "for lack of PitchMeas3: blade 3" in player.headline
    assert "GenPwrMeas: rotor speed, generator speed, generator torque and power" in player.headline


@pytest.mark.parametrize("kind", [kind for settings in DIAGNOSERS for kind in settings.kinds()])
def test_a_place_is_judged_by_the_channels_that_it_is_said_to_need(run, site, tmp_path, kind):
    """A new diagnoser that reads others must be entered in `signals.needs`."""
    case = load_case(str(site), [f"diagnosis={kind}"])
    run.iloc[2200:2700].rename_axis("Time").to_csv(tmp_path / "log.csv")
    player = Player([tmp_path / "log.csv"], case, ChannelMap(None))
    (plan,), (span,) = player.plans, list(player.stretches())[:1]
    assert list(plan.needs) == [p for p in case.diagnosis[0].watched if p != "yaw drive"]
    place, worker = list(plan.needs)[1], player_module.Worker(may_compile=False)
    alone = plan._replace(inputs=plan.needs[place], needs={place: plan.needs[place]})
    tracks = [player.track(each, worker) for each in (plan, alone)]
    full, part = (player.run(track, span)[:, track.own_columns[place]] for track in tracks)
    np.testing.assert_array_equal(full, part)


def test_openfasts_pitch_that_copies_its_demand_is_refused(table, replay, tmp_path):
    copied = table.assign(**{f"PitchMeas{b}": table[f"PitchDem{b}"] for b in (1, 2, 3)})
    with pytest.raises(WindftcError, match="follows BlPitchC1 with no lag"):
        replay(forms.openfast(copied, tmp_path))


def test_openfasts_motion_is_turned_into_the_nacelles_frame_and_a_sensors_is_not(tmp_path):
    def read(header):
        rows = "".join(f"{time},60,30,1,0,0.2,0\n" for time in range(3))
        (tmp_path / "log.csv").write_text(f"Time [s],{header}\n{rows}")
        log, names = Log([tmp_path / "log.csv"], ChannelMap(None)), list(UNYAWED)
        (chunk,) = log.read(names, names, Period(log.record, None, None), Tally())
        return chunk[-3:, 0]

    yaws, rates = "NacYaw [deg],PtfmYaw [deg]", "PtfmRVxi [rad/s],PtfmRVyi [rad/s]"
    turned = read(f"{yaws},YawBrTAxp [m/s^2],YawBrTAyp [m/s^2],{rates}")
    assert turned == pytest.approx([0.5, -(0.75**0.5), -0.2])
    assert read(f"{yaws},AccFAMeas [m/s^2],AccSSMeas [m/s^2],{rates}")[:2] == pytest.approx([1, 0])


def test_flapwise_and_edgewise_moments_are_turned_by_the_pitch(run, replay, tmp_path):
    """The built-in engine gives the moment in both sets of axes."""
    frame = run[[*RUN_COLUMNS, "RootMyb1", "RootMxb1"]].iloc[:100].rename_axis("Time")
    frame.to_csv(tmp_path / "log.csv")
    player = replay(tmp_path / "log.csv")
    assert player.survey.start["RootMyc1"] / 1e3 == pytest.approx(
        run["RootMyc1"].iloc[:100], abs=10
    )
    assert "RootMyc1 and RootMxc1. Some are turned" in summary.moments(player)
    frame.assign(RootMyc1=1.0, MycMeas1=2.0).to_csv(tmp_path / "log.csv")
    assert set(replay(tmp_path / "log.csv").survey.start["RootMyc1"]) == {2000.0}
