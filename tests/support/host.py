"""A DISCON host. It imports nothing of windftc, so in a new process it gets the compiled code."""

import ctypes
import json
import math
import os
import subprocess
import sys

STEP = 0.0125


class Failure(Exception):
    pass


class Host:
    def __init__(self, library, infile, run_name="", individual=1, length=1100):
        self.discon = ctypes.CDLL(str(library), os.RTLD_LOCAL).DISCON
        self.infile, self.run_name = infile, run_name
        self.swap = (ctypes.c_float * length)()
        self.message_size = 1024
        first = {3: STEP, 28: individual, 61: 3, 62: 300, 63: 165, 64: 4096, 129: length}
        for record, value in (first | dict.fromkeys((4, 33, 34), 0.26)).items():
            self[record] = value

    def __getitem__(self, record):
        return self.swap[record - 1]

    def __setitem__(self, record, value):
        self.swap[record - 1] = value

    def call(self, status, infile=None):
        path, name = os.fsencode(infile or self.infile), os.fsencode(self.run_name)
        self.outname = ctypes.create_string_buffer(name, 4096)
        self.message = ctypes.create_string_buffer(b"\0" + b"#" * 2047)
        self[1], self[49], self[50], self[51] = (
            status,
            self.message_size,
            len(path) + 1,
            len(name) + 1,
        )
        fail = ctypes.c_int(0)
        self.discon(self.swap, ctypes.byref(fail), path, self.outname, self.message)
        self.warning = self.message.value.decode() if fail.value > 0 else None
        if fail.value < 0:
            raise Failure(self.message.value.decode())

    def step(self, count):
        """Make call number `count`, and return the demands and the log."""
        self[2], self[20] = count * STEP, 122.9 + 4 * math.sin(count * STEP)
        self[21], self[60], self[53] = (
            self[20] / 97,
            (1.27 * count * STEP) % 6.28,
            math.sin(count / 40),
        )
        self[30], self[31], self[32] = 4e6 + 1e6 * math.cos(self[60]), 4e6, 3e6
        self.call(1 if count else 0)
        self[4], self[33], self[34], self[23] = self[42], self[43], self[44], self[47]
        return self.answers()

    def answers(self):
        return [self[record] for record in (42, 43, 44, 47, *range(165, 165 + int(self[65])))]

    def resume(self, checkpoint):
        self.call(-9, checkpoint)


def interleave(library, other_library, first_case, second_case):
    hosts = Host(library, first_case), Host(other_library, second_case)
    return list(zip(*([host.step(count) for host in hosts] for count in range(400)), strict=True))


def unbroken(library, case, checkpoint, stop, steps):
    host, rows = Host(library, case), []
    for count in range(int(steps)):
        rows.append(host.step(count))
        if count == int(stop):
            host.call(-8, checkpoint)
    return rows


def restarted(library, checkpoint, last_row, stop, steps):
    host = Host(library, "no case is needed")
    host[4], host[33], host[34], host[23] = json.loads(last_row)[:4]
    host.resume(checkpoint)
    return [host.step(count) for count in range(int(stop) + 1, int(steps))]


def replayed(library, case, inputs):
    """`inputs` is a JSON file, with each record's values by its number."""
    host, rows = Host(library, case), []
    with open(inputs, encoding="utf-8") as file:
        records = json.load(file)
    for count in range(len(records["3"])):
        for record, values in records.items():
            host[int(record)] = values[count]
        host[2] = count * host[3]
        host.call(1 if count else 0)
        rows.append(host.answers())
    return rows


def loaded_code(library, case):
    Host(library, case).step(0)
    return sys.modules["windftc.controller"].__file__


def in_new_process(*arguments):
    command = [sys.executable, __file__, *arguments]
    lines = subprocess.check_output(list(map(str, command))).splitlines()
    return json.loads(max(lines, key=len))  # ROSCO prints a banner beside it


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
