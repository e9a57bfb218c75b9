"""One object of a user's class: how it is loaded, called, logged and checkpointed."""

import base64
import contextlib
import linecache
import math
import pickle
import re
import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

from windftc.core.errors import CaseError, WindftcError, notify
from windftc.core.part import Channel, Part
from windftc.core.settings import suggest
from windftc.core.signals import Demands as OurDemands
from windftc.core.signals import Signals
from windftc.own import Demands, Measured, Turbine
from windftc.own.arguments import arguments_for
from windftc.own.settings import PythonClass, read_source


class Instance(Part):
    """Each has a module of its own, so not even global variables are shared between turbines.

    A checkpoint pickles the whole object. A list of the attributes to keep would be lighter, but
    one that its author forgot would spoil a restart without a word.
    """

    def __init__(self, python: PythonClass, turbine: Turbine, channel_suffix: str = "") -> None:
        self.python = python
        self.time = 0.0
        self.module = ModuleType(f"windftc_own_{python.name}")
        try:
            cls = self._load_class()
            self.object: Any = cls(turbine, **arguments_for(cls, python))
        except CaseError:
            raise
        except (Exception, SystemExit) as error:
            raise CaseError(self._explain(error, "")) from None
        if not callable(getattr(self.object, "step", None)):
            raise CaseError(f"{python.file}: {python.name} has no method 'step'.")
        self.logged = self._declared_channels(10 - len(channel_suffix))
        self.channel_suffix = channel_suffix

    def step(self, time: float, first: Any, second: Any) -> Any:
        self.time = time
        try:
            return self.object.step(time, first, second)
        except (Exception, SystemExit) as error:
            raise WindftcError(self._explain(error, f" at {time:g} s")) from None

    def number(self, value: Any, meaning: str) -> float:
        """Return what the object has given, as a finite float."""
        try:
            number = math.nan if isinstance(value, str) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not math.isfinite(number):
            raise self.complaint(f"{meaning} must be a finite number, not {value!r}")
        return number

    def complaint(self, cause: str) -> WindftcError:
        return WindftcError(f"{self.python.file}: {self.python.name} at {self.time:g} s: {cause}.")

    def channels(self) -> list[Channel]:
        return [(name + self.channel_suffix, unit) for name, unit in self.logged]

    def log(self, values: list[float]) -> None:
        for name, _ in self.logged:
            try:
                value = getattr(self.object, name)
            except Exception as error:
                raise WindftcError(self._explain(error, f" at {self.time:g} s")) from None
            values.append(self.number(value, f"the channel {name}"))

    def to_checkpoint(self) -> Any:
        self._claim_module_name()
        try:
            return base64.b64encode(pickle.dumps(self.object, protocol=5)).decode("ascii")
        except Exception as error:
            raise self.complaint(
                f"a checkpoint cannot pickle it: {error}. Leave that out with __getstate__"
            ) from None

    def from_checkpoint(self, saved: Any) -> None:
        self._claim_module_name()
        try:
            self.object = pickle.loads(base64.b64decode(saved))
        except Exception as error:
            raise ValueError(self._explain(error, "")) from None

    def _claim_module_name(self) -> None:
        """Pickle and dataclasses look a class's module up by its name."""
        sys.modules[self.module.__name__] = self.module

    def _load_class(self) -> Any:
        file, name, source = self.python.file, self.python.name, self.python.source
        _tell_if_changed(file, source)
        if str(file.parent) not in sys.path:
            sys.path.append(str(file.parent))  # for the modules beside it
        linecache.cache[str(file)] = (len(source), None, source.splitlines(True), str(file))
        self.module.__file__ = str(file)
        self._claim_module_name()
        names = vars(self.module)
        exec(compile(source, str(file), "exec"), names)
        classes = [key for key, value in names.items() if isinstance(value, type)]
        if name not in classes:
            hint = suggest(name, classes) if classes else "It defines none."
            raise CaseError(f"{file}: there is no class {name}. {hint}")
        return names[name]

    def _declared_channels(self, room: int) -> list[Channel]:
        where = f"{self.python.file}: {self.python.name}.channels"
        declared = getattr(self.object, "channels", {})
        if not isinstance(declared, dict):
            raise CaseError(f"{where}: must map attributes to units, like {{'error': 'rad/s'}}.")
        for name, unit in declared.items():
            if not re.fullmatch(rf"(?a)\w{{1,{room}}}", str(name)):
                raise CaseError(f"{where}: '{name}' must be up to {room} ASCII letters and digits.")
            if not re.fullmatch(r"[ -9<-~]{1,8}", str(unit)):
                raise CaseError(
                    f"{where}: the unit '{unit}' must be 1 to 8 ASCII characters, without : or ;."
                )
        return [(str(name), str(unit)) for name, unit in declared.items()]

    def _explain(self, error: BaseException, when: str) -> str:
        """Name the user's line that led to `error`, and the line that raised it."""
        file = str(self.python.file)
        if isinstance(error, SyntaxError) and error.filename:
            return f"{error.filename}, line {error.lineno}: not valid Python: {error.msg}."
        cause = f"{type(error).__name__}{when}: {error}"
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame for frame in frames if frame.filename == file]
        if not own:
            return f"{file}: {self.python.name}: {cause}"
        text = f"{file}, line {own[-1].lineno}, in {own[-1].name}: {cause}\n    {own[-1].line}"
        if frames[-1] is not own[-1]:
            text += f"\nIt was raised in {frames[-1].filename}, line {frames[-1].lineno}."
        return text


def _tell_if_changed(file: Path, source: str) -> None:
    with contextlib.suppress(OSError, SyntaxError, ValueError):
        if read_source(file) != source:
            notify(
                f"{file} has changed, and the case runs its recorded text. "
                "To run the file, remove 'source' from the case."
            )


class Observer(Instance):
    """A law or a diagnoser, which is given the time, the measurements and the last demands."""

    def __init__(self, python: PythonClass, turbine: Turbine) -> None:
        super().__init__(python, turbine)
        self.time_step = turbine.time_step
        self.steps = 0

    def observe(self, measured: Signals, last: OurDemands) -> Any:
        time = self.steps * self.time_step
        self.steps += 1
        copy = Measured(
            pitch=tuple(measured.pitch),
            rotor_speed=measured.rotor_speed,
            generator_speed=measured.generator_speed,
            generator_torque=measured.generator_torque,
            power=measured.power,
            wind_speed=measured.wind_speed,
            azimuth=measured.azimuth,
            out_of_plane_moment=tuple(measured.out_of_plane_moment),
            in_plane_moment=tuple(measured.in_plane_moment),
            fore_aft_acceleration=measured.fore_aft_acceleration,
            sideways_acceleration=measured.sideways_acceleration,
            platform_pitch_rate=measured.platform_pitch_rate,
        )
        return self.step(time, copy, Demands(pitch=tuple(last.pitch), torque=last.torque))

    def to_checkpoint(self) -> Any:
        return {"steps": self.steps, "pickle": super().to_checkpoint()}

    def from_checkpoint(self, saved: Any) -> None:
        self.steps = int(saved["steps"])
        super().from_checkpoint(saved["pickle"])
