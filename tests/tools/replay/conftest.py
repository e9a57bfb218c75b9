"""One simulated leak, from which the tests of logs write their files."""

import pandas as pd
import pytest

from leak_log import LEAK, SITE, WIND
from studies import log_forms as forms
from windftc_tools.case.loading import load_case
from windftc_tools.replay import player as player_module
from windftc_tools.replay import summary
from windftc_tools.replay.findings import Findings
from windftc_tools.replay.mapping import ChannelMap
from windftc_tools.replay.player import Player
from windftc_tools.runs.simulation import simulate


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    (path := tmp_path_factory.mktemp("site") / "site.yaml").write_text(SITE)
    return path


@pytest.fixture(scope="session")
def run(site):
    (path := site.with_name("run.yaml")).write_text(SITE + WIND + LEAK)
    series = simulate(load_case(str(path)), "builtin")
    table = pd.DataFrame(series.channels).set_index("Time")
    table.attrs["units"] = series.units
    return table.set_axis(table.index.to_numpy().round(6))


@pytest.fixture(scope="session")
def table(run):
    return run[forms.PITCH].iloc[::8].round(5)


@pytest.fixture
def replay(site, monkeypatch):
    """Replay without the trials, which take most of a short record's time."""
    monkeypatch.setattr(player_module.Trials, "play", lambda *_: None)

    def replay(path, changes=(), channel_map=None, **period):
        paths = path if isinstance(path, list) else [path]
        player = Player(paths, load_case(str(site), changes), ChannelMap(channel_map), **period)
        player.alarms = [alarm for played in player.play() for alarm in played.alarms]
        player.raised = [(a.target, a.time) for a in player.alarms if a.before == "healthy"]
        player.notes = " ".join(summary.notes(player))
        player.headline = summary.headline(player, Findings())[0].text
        return player

    return replay
