"""A user's diagnoser."""

from typing import ClassVar

from windftc.core.part import Channel
from windftc.core.settings import suggest
from windftc.core.signals import PLACES, Demands, Signals
from windftc.diagnosis.base import HEALTHY, VERDICTS, Diagnoser, blames_sensor
from windftc.own import Turbine
from windftc.own.instance import Observer
from windftc.own.settings import OwnDiagnoserSettings


class PythonDiagnoser(Diagnoser):
    """Turns its verdicts, which are words by place, into findings."""

    state: ClassVar[tuple[str, ...]] = ("instance", "findings")

    def __init__(self, settings: OwnDiagnoserSettings, turbine: Turbine) -> None:
        super().__init__()
        self.instance = Observer(settings.python, turbine)
        self.verdict_channels = list(settings.verdict_channels().values())

    def update(self, measured: Signals, last: Demands) -> None:
        instance = self.instance
        verdicts = instance.observe(measured, last)
        if not isinstance(verdicts, dict):
            raise instance.complaint(f"step must return a dict of verdicts, not {verdicts!r}")
        for finding in self.findings:
            finding.set(HEALTHY)
        for place, verdict in verdicts.items():
            finding = self.findings[self._index("place", place, list(PLACES))]
            name = VERDICTS[self._index("verdict", verdict, list(VERDICTS))]
            code = VERDICTS.index(name.removeprefix("second_"))
            sensor = 2 if name.startswith("second_") else 1
            finding.set(code, sensor if blames_sensor(code) else 0)

    def _index(self, noun: str, word: object, known: list[str]) -> int:
        if not isinstance(word, str) or word not in known:
            hint = suggest(str(word), known).removesuffix(".")
            raise self.instance.complaint(f"there is no {noun} {word!r}. {hint}")
        return known.index(word)

    def channels(self) -> list[Channel]:
        return [(name, "-") for name in self.verdict_channels] + self.instance.channels()

    def log(self, values: list[float]) -> None:
        for finding in self.findings[: len(PLACES)]:
            values.append(float(finding.verdict))
        self.instance.log(values)
