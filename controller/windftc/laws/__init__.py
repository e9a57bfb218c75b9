"""Pitch and torque laws. Each table leads from a law's settings, which name it, to its class."""

from collections.abc import Callable
from typing import Any

from windftc.laws.base import Law, Setup
from windftc.laws.baseline_torque import BaselineTorque
from windftc.laws.baseline_torque_settings import BaselineTorqueSettings
from windftc.laws.benchmark import BenchmarkPi, BenchmarkTorque
from windftc.laws.benchmark_settings import BenchmarkPiSettings, BenchmarkTorqueSettings
from windftc.laws.chattering import ChatteringTorque
from windftc.laws.chattering_settings import ChatteringSettings
from windftc.laws.gspi import Gspi
from windftc.laws.gspi_settings import GspiSettings
from windftc.laws.mpc.law import MpcPitch, MpcTorque
from windftc.laws.mpc.settings import MpcSettings, MpcTorqueSettings
from windftc.laws.production.settings import ProductionPitchSettings, ProductionTorqueSettings
from windftc.laws.relay import Relay
from windftc.laws.relay_settings import OwnPitchSettings, OwnTorqueSettings
from windftc.laws.settings import PitchSettings, TorqueSettings
from windftc.laws.super_twisting import StaPitch, StaTorque
from windftc.laws.super_twisting_settings import StaPitchSettings, StaTorqueSettings

PITCH_LAWS: dict[type[PitchSettings], Callable[[Any, Setup], Law]] = {
    GspiSettings: Gspi,
    StaPitchSettings: StaPitch,
    MpcSettings: MpcPitch,
    BenchmarkPiSettings: BenchmarkPi,
    ProductionPitchSettings: Relay,
    OwnPitchSettings: Relay,
}
TORQUE_LAWS: dict[type[TorqueSettings], Callable[[Any, Setup], Law]] = {
    BaselineTorqueSettings: BaselineTorque,
    StaTorqueSettings: StaTorque,
    ChatteringSettings: ChatteringTorque,
    MpcTorqueSettings: MpcTorque,
    BenchmarkTorqueSettings: BenchmarkTorque,
    ProductionTorqueSettings: Relay,
    OwnTorqueSettings: Relay,
}
