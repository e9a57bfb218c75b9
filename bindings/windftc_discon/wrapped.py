"""Another DISCON library, as the law inside ours."""

import ctypes
import math
import os
import re
from typing import Any, ClassVar, Final

from windftc.core.errors import WindftcError
from windftc.core.part import Channel
from windftc.core.signals import BLADES, Demands, Signals, in_yawed_frame
from windftc.own.law import OwnLaw
from windftc.own.settings import DisconSettings
from windftc_discon import records
from windftc_discon.loader import Library

PITCHES: Final = (records.PITCH_1, records.PITCH_2, records.PITCH_3)
PITCH_DEMANDS: Final = (records.PITCH_DEMAND_1, records.PITCH_DEMAND_2, records.PITCH_DEMAND_3)

# In these records the library sees its own values, and in all others the host's.
PRIVATE: Final = [
    *PITCHES,
    records.ROTOR_SPEED,
    records.GENERATOR_SPEED,
    records.GENERATOR_TORQUE,
    records.POWER,
    records.WIND_SPEED,
    records.LAST_PITCH_DEMAND,
    *PITCH_DEMANDS,
    records.COLLECTIVE_DEMAND,
    records.TORQUE_DEMAND,
    records.LOG_COUNT,
    records.TAG,
]
# And in these, if their sensors are not exact.
MOMENTS: Final = [
    first + blade
    for first in (records.OUT_OF_PLANE_MOMENT_1, records.IN_PLANE_MOMENT_1)
    for blade in range(BLADES)
]
ACCELERATIONS: Final = [records.TOWER_TOP_ACCELERATION_X, records.TOWER_TOP_ACCELERATION_Y]
OF_THE_CALL: Final = [records.STATUS, records.INFILE_SIZE, records.OUTNAME_SIZE]

UNSET: Final = 2.0**-100  # as good as the host's 0, but it shows that a record was never written
TEXT_ROOM: Final = 8192


class Wrapped(OwnLaw):
    """Calls the library on the host's own swap array, with our measurements put into it.

    So every record that windftc does not use passes through both ways, however long the array is.
    """

    state: ClassVar[tuple[str, ...]] = ("view",)

    def __init__(
        self,
        settings: DisconSettings,
        inexact: set[str],
        efficiency: float,
        address: int,
        run_name: str,
    ) -> None:
        super().__init__()
        self.library = Library(settings)
        self.name = settings.library.name
        self.input = os.fsencode(settings.input or "")
        self.run_name = os.fsencode(run_name or "run.SrvD")  # ROSCO names its files after it
        self.efficiency = efficiency
        self.swap: Any = ctypes.cast(address, ctypes.POINTER(ctypes.c_float))
        self.outname: Any = self._buffer(records.OUTNAME_ROOM)
        self.message: Any = self._buffer(records.MESSAGE_SIZE)
        self.private = list(PRIVATE)
        self.private += MOMENTS if "root_moment" in inexact else []
        self.private += [records.AZIMUTH] if "azimuth" in inexact else []
        self.private += ACCELERATIONS if "acceleration" in inexact else []
        self.borrowed = self.private + OF_THE_CALL
        self.view = [0.0] * records.LENGTH  # the private records, in their places
        for record in PITCH_DEMANDS:
            self.view[record] = UNSET
        self.declared: list[Channel] = []
        self.logged: list[float] = []
        self.was_called = False
        self.warning = ""
        self.bearing = 0.0  # the nacelle's yaw on the tower, which `Turbine` sets in each step

    def move_to(self, address: int) -> None:
        self.swap = ctypes.cast(address, ctypes.POINTER(ctypes.c_float))

    def advance(self, measured: Signals, last: Demands) -> None:
        is_first = not self.was_called
        self._show(measured, is_first)
        self.call(records.FIRST_CALL if is_first else records.NEXT_STEP, self.input)
        view, demands = self.view, self.demands
        is_individual = self.swap[records.INDIVIDUAL_PITCH] == 1.0
        for blade in range(BLADES):
            own = view[PITCH_DEMANDS[blade]]
            is_set = is_individual and own != UNSET
            demands.pitch[blade] = own if is_set else view[records.COLLECTIVE_DEMAND]
        demands.torque = view[records.TORQUE_DEMAND]
        view[records.LAST_PITCH_DEMAND] = demands.pitch[0]
        if not math.isfinite(demands.mean_pitch() + demands.torque):
            time = self.swap[records.TIME]
            raise WindftcError(f"{self.name}: its demands are not finite at {time:g} s.")

    def call(self, status: int, infile: bytes) -> None:
        """Make one call, and leave the records that we borrow for it as they were."""
        swap, view = self.swap, self.view
        hosts: list[float] = [swap[record] for record in self.borrowed]
        for record in self.private:
            swap[record] = view[record]
        first_logged = int(swap[records.LOG_START]) - 1
        for index in range(len(self.logged)):
            swap[first_logged + index] = self.logged[index]
        swap[records.STATUS] = status
        swap[records.INFILE_SIZE] = len(infile) + 1
        swap[records.OUTNAME_SIZE] = len(self.run_name) + 1
        self.outname.value, self.message.value = self.run_name, b""
        fail = ctypes.c_int(0)
        self.was_called = True

        self.library.procedure(swap, ctypes.byref(fail), infile, self.outname, self.message)

        for record in self.private:
            view[record] = swap[record]
        for index in range(len(self.borrowed)):
            swap[self.borrowed[index]] = hosts[index]
        if fail.value != 0:
            text = f"{self.name}: {self.message.value.decode(errors='replace').strip()}"
            if fail.value < 0:
                raise WindftcError(text)
            self.warning = text
        if status == records.FIRST_CALL:
            self._read_declaration()
        self.logged = [swap[first_logged + index] for index in range(len(self.declared))]

    def close(self) -> None:
        try:
            if self.was_called:
                self.call(records.LAST_CALL, self.input)
        finally:
            self.library.close()

    def channels(self) -> list[Channel]:
        return self.declared

    def log(self, values: list[float]) -> None:
        values.extend(self.logged)

    def to_checkpoint(self) -> Any:
        return super().to_checkpoint() | {"declared": self.declared, "logged": self.logged}

    def from_checkpoint(self, saved: Any) -> None:
        super().from_checkpoint(saved)
        self.declared = [(str(name), str(unit)) for name, unit in saved["declared"]]
        self.logged = [float(value) for value in saved["logged"]]

    def _buffer(self, size_record: int) -> Any:
        return ctypes.create_string_buffer(TEXT_ROOM + max(int(self.swap[size_record]), 0))

    def _show(self, measured: Signals, is_first: bool) -> None:
        swap, view = self.swap, self.view
        for blade in range(BLADES):
            view[PITCHES[blade]] = measured.pitch[blade]
            view[records.OUT_OF_PLANE_MOMENT_1 + blade] = measured.out_of_plane_moment[blade]
            view[records.IN_PLANE_MOMENT_1 + blade] = measured.in_plane_moment[blade]
        view[records.AZIMUTH] = measured.azimuth
        # Our accelerometers turn with the nacelle, and the library expects the host's frame.
        x, y = in_yawed_frame(
            measured.fore_aft_acceleration, measured.sideways_acceleration, -self.bearing
        )
        view[records.TOWER_TOP_ACCELERATION_X], view[records.TOWER_TOP_ACCELERATION_Y] = x, y
        view[records.ROTOR_SPEED] = measured.rotor_speed
        view[records.GENERATOR_SPEED] = measured.generator_speed
        view[records.GENERATOR_TORQUE] = measured.generator_torque
        view[records.WIND_SPEED] = measured.wind_speed
        # The host's power is a step older than our sensor's, so it gets that sensor's error alone.
        exact = self.efficiency * swap[records.GENERATOR_SPEED] * swap[records.GENERATOR_TORQUE]
        view[records.POWER] = swap[records.POWER] + (measured.power - exact)
        if is_first:
            view[records.LAST_PITCH_DEMAND] = swap[records.LAST_PITCH_DEMAND]

    def _read_declaration(self) -> None:
        """Number the library's channels, so that they stay distinct within ten characters."""
        count, room = int(self.view[records.LOG_COUNT]), int(self.swap[records.LOG_ROOM])
        if count > room:
            raise WindftcError(f"{self.name}: it logs {count} channels, and the host takes {room}.")
        text = self.outname.value.decode("ascii", errors="ignore")
        labels: list[Channel] = re.findall(r"([^:;]*):([^:;]*)", text)
        for index in range(count):
            name, unit = labels[index] if index < len(labels) else ("Logged", "")
            word = "".join(name.split())
            self.declared.append((f"{index + 1}_{word}"[:10], unit.strip("() ")[:8] or "-"))
