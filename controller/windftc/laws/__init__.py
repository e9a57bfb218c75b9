"""Pitch and torque laws. Each table leads from a law's settings, which name it, to its class."""

from collections.abc import Callable
from typing import Any

from windftc.laws import settings
from windftc.laws.base import Law, Setup
from windftc.laws.baseline_torque import BaselineTorque
from windftc.laws.benchmark import BenchmarkPi, BenchmarkTorque
from windftc.laws.chattering import ChatteringTorque
from windftc.laws.gspi import Gspi
from windftc.laws.mpc import MpcPitch, MpcTorque
from windftc.laws.relay import Relay
from windftc.laws.super_twisting import StaPitch, StaTorque

PITCH_LAWS: dict[type[settings.PitchSettings], Callable[[Any, Setup], Law]] = {
    settings.GspiSettings: Gspi,
    settings.StaPitchSettings: StaPitch,
    settings.MpcSettings: MpcPitch,
    settings.BenchmarkPiSettings: BenchmarkPi,
    settings.OwnPitchSettings: Relay,
}
TORQUE_LAWS: dict[type[settings.TorqueSettings], Callable[[Any, Setup], Law]] = {
    settings.BaselineTorqueSettings: BaselineTorque,
    settings.StaTorqueSettings: StaTorque,
    settings.ChatteringSettings: ChatteringTorque,
    settings.MpcTorqueSettings: MpcTorque,
    settings.BenchmarkTorqueSettings: BenchmarkTorque,
    settings.OwnTorqueSettings: Relay,
}
