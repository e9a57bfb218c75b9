"""The base of the diagnosers' settings, and the channels in which scoring finds their results."""

from typing import ClassVar

from windftc.core.part import Channel
from windftc.core.settings import PartSettings
from windftc.core.signals import BLADES, PLACES

# What ends the channels' names for each place: the blade's number, or a letter.
SUFFIXES = dict(zip(PLACES, "123RGC", strict=True)) | {"generator torque": "Q", "power": "P"}
PITCH = PLACES[:BLADES]
# Labels of the estimates that describe a `slow_actuator`.
EXTRA_LAG = "Extra lag"
KINDS = "Kinds that remain"


class DiagnoserSettings(PartSettings):
    """The settings of any diagnoser."""

    prefix: ClassVar[str] = ""  # of its channels

    @property
    def watched(self) -> tuple[str, ...]:
        return PITCH

    @property
    def fits_its_step(self) -> bool:
        """Say whether a replay feeds it a log's own rows, however far apart, and no margin.

        Otherwise it trusts the data sheet, and gets what the drive most likely saw between rows.
        """
        return False

    @property
    def reads_moments(self) -> bool:
        """Say whether it uses root moments where a log has them. Without them it gets zeros."""
        return False

    @property
    def needed_moments(self) -> tuple[str, ...]:
        """Name those without which it cannot judge a blade: RootMyc, RootMxc or both."""
        return ()

    @property
    def learning_time(self) -> float:
        """Return the first seconds, which it takes to be healthy and does not judge."""
        return 0.0

    def verdict_channels(self) -> dict[str, str]:
        """Name the verdict's channel for each target that the diagnoser watches."""
        return {target: f"{self.prefix}Verdict{SUFFIXES[target]}" for target in self.watched}

    def place_of(self, target: str, verdict: str) -> str | None:
        """Name the place at which it shows such a fault, or return None if it cannot see it."""
        return target if target in self.verdict_channels() else None

    @property
    def status_channel(self) -> str | None:
        """Name the channel of its status, if there are times at which it does not watch."""
        return None

    def residual_channels(self, target: str) -> dict[str, str]:
        """Name a target's residual channels, by label. A residual is past its threshold at 1."""
        return {}

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        """Name the channels that estimate a fault's size at a target, by label."""
        return {}

    def size_channel(self, target: str, verdict: str) -> Channel | None:
        """Name the one of those that gives the size of the fault that a verdict names."""
        return None

    def channels(self) -> list[Channel]:
        """List the channels in the order of the log."""
        channels = []
        for target, verdict in self.verdict_channels().items():
            channels += [
                (name, "-") for name in (verdict, *self.residual_channels(target).values())
            ]
            channels += self.estimate_channels(target).values()
        return channels + ([(self.status_channel, "-")] if self.status_channel else [])

    def _name(self, stem: str, target: str) -> str:
        return self.prefix + stem + SUFFIXES[target]
