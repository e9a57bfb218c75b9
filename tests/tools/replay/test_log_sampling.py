"""Logs at other rates, and what a replay says of faults that it could not have seen."""

import numpy as np
import pandas as pd
import pytest

from leak_log import LEAK, SITE, WIND, assert_finds_the_leak
from studies import log_forms as forms
from windftc.core.errors import WindftcError
from windftc_tools import api
from windftc_tools.case.loading import load_case
from windftc_tools.replay import summary
from windftc_tools.replay.findings import Findings
from windftc_tools.replay.mapping import ChannelMap
from windftc_tools.replay.player import Player
from windftc_tools.runs.simulation import simulate


@pytest.mark.parametrize("rows", [2, 4, 8])
@pytest.mark.parametrize("means", [[], forms.PITCH, forms.PITCH[3:]])
def test_samples_and_means_from_10_hz_up_show_the_leak_alone(
    run, replay, tmp_path, case_file, rows, means
):
    table = run[forms.PITCH].copy()
    table[means] = table[means].rolling(rows, min_periods=1).mean()
    stated = "".join(f"{name}: {{mean: true}}\n" for name in means if len(means) == 3)
    path = forms.FORMS["seconds"](table.iloc[::rows], tmp_path)
    assert_finds_the_leak(replay(path, channel_map=case_file(stated) if stated else None))


def test_a_slow_controllers_every_demand_is_taken_as_held(site, replay, tmp_path, case_file):
    series = simulate(load_case(str(case_file(SITE + WIND + LEAK + "time_step: 0.05"))), "builtin")
    table = pd.DataFrame(series.channels).set_index("Time")[forms.PITCH]
    player = replay(forms.FORMS["seconds"](table, tmp_path))
    assert_finds_the_leak(player)
    assert "held for a whole row" in player.notes


def test_no_alarm_is_no_all_clear_where_a_fault_could_not_have_been_seen(run, site, tmp_path):
    def headline(table):
        player = Player(
            [forms.FORMS["seconds"](table, tmp_path)], load_case(str(site)), ChannelMap(None)
        )
        assert not [alarm for played in player.play() for alarm in played.alarms]
        return summary.headline(player, Findings())[0]

    healthy = run[forms.PITCH].assign(PitchMeas2=run["PitchMeas1"])
    assert headline(healthy.iloc[::4]).is_good
    slow = headline(healthy.iloc[::80])
    assert not slow.is_good and "could not have seen high air content" in slow.text
    still = 0.0 * healthy.iloc[::8]
    still.iloc[:, 3:] = np.random.default_rng(1).normal(0, 0.02, (len(still), 3))
    assert (
        "could not have seen high air content, pump wear or hydraulic leak" in headline(still).text
    )
    with pytest.warns(UserWarning, match="could not have seen"):
        api.replay(tmp_path / "log.csv", case=site)


def test_a_data_sheet_that_does_not_fit_gives_one_message_and_no_alarm(table, replay, tmp_path):
    player = replay(forms.FORMS["seconds"](table, tmp_path), ["actuators.natural_frequency=4"])
    assert player.alarms == [] and "The data sheet does not fit" in player.headline
    assert max(player.tracks[0].judged.values()) < 100


def test_a_change_of_rate_is_refused_where_it_comes(run, replay, tmp_path):
    table = pd.concat([run.iloc[:4200], run.iloc[4200::4]])[forms.PITCH]
    with pytest.raises(WindftcError, match=r"line 4\d\d\d: near here the time step changes"):
        replay(
            forms.FORMS["seconds"](
                pd.concat([table, table.iloc[4200:].set_axis(table.index[4200:] + 7.55)]), tmp_path
            )
        )
