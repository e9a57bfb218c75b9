"""The built-in engine's model of the 4.8 MW benchmark (Odgaard, Stoustrup and Kinnaert, 2013)."""

from pathlib import Path

import numpy as np

from windftc.core import benchmark_settings as benchmark
from windftc.core import rotor_table
from windftc.core.units import DEGREE
from windftc.hardware.fault_settings import DrivetrainLossSettings
from windftc.hardware.faults import Fault
from windftc_tools.arrays import Array
from windftc_tools.case.schema import Case
from windftc_tools.engines.job import Job
from windftc_tools.engines.limits import check_benchmark_step
from windftc_tools.system.native import program_path, write_inputs
from windftc_tools.system.programs import run_program

STIFFNESS, DAMPING = 2.7e9, 775.49
ROTOR_FRICTION, GENERATOR_FRICTION = 7.11, 45.6
RADIUS, HUB_HEIGHT = benchmark.ROTOR_RADIUS, 87.0
KAIMAL_LENGTH = 8.1 * 42.0  # m, of IEC 61400-1 above 60 m


def simulate(job: Job, folder: Path, log: Path) -> Path:
    check_benchmark_step(job.case)
    case, rotor = job.case, rotor_table.RotorTable(RADIUS)
    time = np.linspace(0.0, case.steps * case.time_step, case.steps + 1)
    wind = synthetic_wind(case, time)
    speed, pitch, torque = _steady_state(case, rotor, wind[0])
    shaft = benchmark.GEAR_RATIO * (torque + GENERATOR_FRICTION * speed)
    twist = shaft / benchmark.DRIVETRAIN_EFFICIENCY / STIFFNESS
    figures = [  # in the order of benchmark.c's Figures
        *(benchmark.ROTOR_INERTIA, benchmark.GENERATOR_INERTIA, STIFFNESS, DAMPING),
        *(ROTOR_FRICTION, GENERATOR_FRICTION, benchmark.GEAR_RATIO, RADIUS, HUB_HEIGHT),
        *(rotor.factor, rotor_table.RATIO_STEP),
        *(rotor_table.FIRST_PITCH_DEG * DEGREE, rotor_table.PITCH_STEP_DEG * DEGREE),
    ]
    write_inputs(
        folder / "inputs",
        {
            "figures": figures,
            "table": rotor.rows,
            "table_ratios": len(rotor.rows),
            "step": case.time_step,
            "shear": case.wind.shear,
            "efficiency": case.ratings.efficiency,
            "wind": wind,
            "drivetrain_efficiency": _efficiency(case, time),
            "first_state": [speed / benchmark.GEAR_RATIO, speed, twist, 0.0],
            "first_pitch": pitch,
            "first_torque": torque,
        },
    )
    case.save(folder / "case.yaml")
    program = program_path("benchmark", Path(__file__).parent.glob("*.c"))
    command: list[str | Path] = [program, job.library]
    command += ["case.yaml", "inputs", "engine.outb"]
    run_program(command, folder, log, "The built-in engine", case.duration)
    return folder / "engine.outb"


def synthetic_wind(case: Case, time: Array) -> Array:
    """Return Kaimal turbulence on the scheduled mean, smoothed as the rotor's disc averages it.

    It stands in for the benchmark's measured wind. The intensity is that before the smoothing.
    """
    from scipy.fft import irfft, next_fast_len, rfftfreq

    mean = np.interp(time, *np.transpose(case.wind.schedule or [(0.0, case.wind.speed)]))
    count = next_fast_len(max(len(time), round(600 / case.time_step)))
    frequency, typical = rfftfreq(count, case.time_step), mean.mean()
    phases = np.random.default_rng(case.seed).uniform(0, 2 * np.pi, len(frequency))
    spectrum = (1 + 6 * frequency * KAIMAL_LENGTH / typical) ** (-5 / 6) * np.exp(1j * phases)
    spectrum[0] = 0.0
    smoothing = 1 / (1 + 2j * np.pi * frequency * 0.3 * RADIUS / typical)
    gusts = irfft(spectrum * smoothing, count) / irfft(spectrum, count).std()
    wind: Array = np.maximum(mean * (1 + case.wind.intensity(mean) * gusts[: len(time)]), 0.5)
    return wind


def _efficiency(case: Case, time: Array) -> Array:
    efficiency = np.full(len(time), benchmark.DRIVETRAIN_EFFICIENCY)
    for fault in case.faults:
        if isinstance(fault, DrivetrainLossSettings):
            level = np.array(list(map(Fault(fault).level, time.tolist())))
            efficiency += level * (fault.efficiency - efficiency)
    return efficiency


def _steady_state(case: Case, rotor: rotor_table.RotorTable, wind: float) -> tuple[float, ...]:
    """Return the generator speed, the pitch and the torque that balance `wind`, nearly."""
    ratings, ratio = case.ratings, benchmark.GEAR_RATIO
    speeds = np.linspace(0.2, 1.0, 801) * ratings.generator_speed
    points = [(speed, 0.0) for speed in speeds]
    points += [(speeds[-1], pitch) for pitch in np.linspace(0, 45, 901) * DEGREE]
    balanced = (speeds[0], 0.0, 0.0)
    for speed, pitch in points:
        torque = min(case.control.torque.region2_gain * speed**2, ratings.shaft_power / speed)
        driving = benchmark.DRIVETRAIN_EFFICIENCY * rotor.torque(wind, speed / ratio, pitch) / ratio
        if driving > torque + GENERATOR_FRICTION * speed:
            balanced = (speed, pitch, torque)
    return balanced
