"""Routes each DISCON call to its turbine, and reports every failure to the host."""

import contextlib
import os
import traceback
from pathlib import Path
from typing import Any, Final

from windftc.case import load_controller_case
from windftc.checkpoint import load_checkpoint, save_checkpoint
from windftc.controller import Controller
from windftc.errors import CaseError, WindftcError
from windftc_discon import records
from windftc_discon.logfile import SUFFIX, LogFile
from windftc_discon.turbine import Turbine, read_step

ANSWERED: Final = 1  # anything but the 0 that cffi returns for a failed callback


class Dispatcher:
    """The turbines of one copy of the library, each known by the address of its swap array."""

    def __init__(self, ffi: Any) -> None:
        self.ffi = ffi
        self.turbines: dict[int, Turbine] = {}

    def call(self, swap: int, fail: int, infile: int, outname: int, message: int) -> int:
        """Answer one call. The arguments are the addresses of DISCON's own."""
        try:
            turbine = self.turbines.get(swap)
            if turbine is not None and turbine.swap[records.STATUS] == 1.0:
                turbine.step()
            else:
                self._handle_event(swap, infile, outname)
            return ANSWERED
        except WindftcError as error:
            cause = str(error)
        except BaseException as error:
            traceback.print_exc()
            cause = f"unexpected {type(error).__name__}: {error}"
        self.ffi.cast("int *", fail)[0] = -1
        room = self.ffi.cast("float *", swap)[records.MESSAGE_SIZE]
        self._write(message, f"windftc: {cause}", int(room))
        with contextlib.suppress(WindftcError):  # the first failure is the one to report
            self._close(swap)
        return ANSWERED

    def _handle_event(self, address: int, infile: int, outname: int) -> None:
        """Handle any call but a step."""
        swap = self.ffi.cast("float *", address)
        status = swap[records.STATUS]
        path = Path(self._read(infile, swap[records.INFILE_SIZE]))
        if status == records.FIRST_CALL:
            case = load_controller_case(path)
            try:
                controller = Controller(case, read_step(swap))
            except CaseError as error:
                raise CaseError(f"{path}: {error}") from None
            turbine = self._open(controller, address, outname)
            self._declare_channels(turbine, outname)
            turbine.step()
        elif status == records.RESTART:
            controller = load_checkpoint(path)
            if controller.time_step != read_step(swap):
                raise WindftcError(f"{path}: it needs a time step of {controller.time_step:g} s.")
            self._open(controller, address, outname)
        elif status == records.LAST_CALL:
            self._close(address)
        elif address not in self.turbines:
            raise WindftcError(
                f"a call with status {status:g} came for a swap array that has had no successful "
                "first call (status 0) or restart (status -9). The array must keep its address."
            )
        elif status == records.CHECKPOINT:
            self.turbines[address].flush_log()
            save_checkpoint(self.turbines[address].controller, path)
        else:
            raise WindftcError(f"the status {status:g} (record 1) is not one that windftc knows.")

    def _open(self, controller: Controller, address: int, outname: int) -> Turbine:
        turbine = self.turbines[address] = Turbine(controller, self.ffi, address)
        run_name = self._read(outname, turbine.swap[records.OUTNAME_SIZE])
        # A host that reuses its buffer may hand back the channel names of an earlier first call.
        if controller.case.log_file and run_name and not run_name.endswith(";"):
            path = Path(run_name.removesuffix(".SrvD") + SUFFIX)
            turbine.log_file = LogFile(
                path, turbine.channels, controller.time_step, resume=controller.started
            )
        return turbine

    def _close(self, address: int) -> None:
        if address in self.turbines:
            self.turbines.pop(address).flush_log()

    def _declare_channels(self, turbine: Turbine, outname: int) -> None:
        names = "".join(f"{name}:{unit};" for name, unit in turbine.channels)
        room = int(turbine.swap[records.OUTNAME_ROOM])
        turbine.is_logging = turbine.is_logging and len(names) < room
        if turbine.is_logging:
            self._write(outname, names, room)

    def _read(self, address: int, size: float) -> str:
        if address == 0:
            return ""
        raw = self.ffi.string(self.ffi.cast("char *", address), int(size) if size > 0 else -1)
        return os.fsdecode(raw.rstrip())

    def _write(self, address: int, text: str, room: int) -> None:
        if room > 0:
            raw = text.encode(errors="replace")[: room - 1] + b"\0"
            self.ffi.memmove(self.ffi.cast("char *", address), raw, len(raw))
