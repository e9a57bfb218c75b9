"""The channels of the joint diagnosis. A case has no key for it."""

from collections.abc import Sequence
from typing import Literal

from windftc.core.signals import ALL_PLACES
from windftc.diagnosis.settings import DiagnoserSettings

# What ends the channel's name for each place.
MARKS = "1 2 3 R G C B1 B2 B3 M1 M2 M3 B Z FA SS Q P W Y"
SUFFIXES = dict(zip(ALL_PLACES, MARKS.split(), strict=True))


class JointSettings(DiagnoserSettings):
    """Lets the diagnosers of a case be logged and scored as one."""

    kind: Literal["joint"] = "joint"
    parts: tuple[DiagnoserSettings, ...]

    @property
    def watched(self) -> tuple[str, ...]:
        places = {place for part in self.parts for place in part.verdict_channels()}
        return tuple(place for place in ALL_PLACES if place in places)

    def verdict_channels(self) -> dict[str, str]:
        return {place: f"JtVd{SUFFIXES[place]}" for place in self.watched}

    def place_of(self, target: str, verdict: str) -> str | None:
        return next(filter(None, (part.place_of(target, verdict) for part in self.parts)), None)


def joint_of(diagnosers: Sequence[DiagnoserSettings]) -> JointSettings | None:
    """A single diagnoser's verdicts are the joint ones already."""
    return JointSettings.model_construct(parts=tuple(diagnosers)) if len(diagnosers) > 1 else None
