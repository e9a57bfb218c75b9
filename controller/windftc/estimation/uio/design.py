"""The H∞ unknown-input observer of Liu, Patton and Shi, for one pitch actuator."""

from typing import Any

from windftc.core.errors import CaseError
from windftc.estimation.lmi import Unknown, cached_design, solve


def uio_filters(*parameters: float) -> dict[str, list[float]]:
    """Take the arguments of `observer_gains`, and then the step.

    Return two discrete transfer functions to the fault's estimate: their numerators `from_angle`
    and `from_fault`, and their common `poles`.
    """
    filters: dict[str, list[float]] = cached_design(__file__, _discrete, *parameters)
    return filters


def observer_gains(
    frequency: float,
    damping: float,
    attenuation: float,
    noise_weight: float,
    slowest: float,
    fastest: float,
) -> tuple[Any, Any, Any]:
    """Return M, L₁ and H from LMIs 14 and 15, with D = I and Es = `noise_weight`.

    Many observers meet them. This is the one whose error in the fault has the least bound on its
    gain from the fault's rate of change.
    """
    import numpy as np

    stiffness = frequency**2
    a = np.array([[0, 1, 0], [-stiffness, -2 * damping * frequency, stiffness], [0, 0, 0]])
    c, fault, eye = np.array([[1.0, 0, 0]]), np.array([[0.0], [0], [1]]), np.eye(3)
    weights = np.diag([*[attenuation**2] * 3, attenuation**2 - noise_weight**2, attenuation**2, 1])

    def delta(p: Any, m1: Any, m2: Any) -> Any:
        product = p @ a - m1 @ c @ a - m2 @ c
        return product + product.T

    def strip(p: Any, m1: Any, m2: Any) -> list[Any]:
        return [delta(p, m1, m2) - 2 * slowest * p, 2 * fastest * p - delta(p, m1, m2)]

    def robust(p: Any, m1: Any, m2: Any) -> list[Any]:
        coupling = np.hstack([p - m1 @ c, noise_weight * (c.T - m2), -noise_weight * m1, c.T])
        gain = np.block([[delta(p, m1, m2), coupling], [coupling.T, -weights]])
        return [-p, gain, *strip(p, m1, m2)]

    def tracking(p: Any, m1: Any, m2: Any, bound: Any) -> list[Any]:
        gain = np.block([[delta(p, m1, m2) + fault @ fault.T, p @ fault], [fault.T @ p, -bound]])
        return [*robust(p, m1, m2), gain]

    unknowns = [Unknown(3, 3, symmetric=True), Unknown(3, 1), Unknown(3, 1)]
    best = solve([*unknowns, Unknown(1, 1)], tracking, lambda p, m1, m2, bound: bound.item())
    if not (found := best or solve(unknowns, robust)):
        has_poles = solve(unknowns, lambda p, m1, m2: [eye - p, *strip(p, m1, m2)])
        relax = (
            f"Raise attenuation above {attenuation:g}, or lower noise_weight."
            if attenuation <= noise_weight or has_poles
            else "Move slowest_pole and fastest_pole further apart."
        )
        raise CaseError(f"uio: no observer meets the LMIs. {relax}")
    p, m1, m2 = found[:3]
    h, l1 = np.linalg.solve(p, m1), np.linalg.solve(p, m2)
    return (eye - h @ c) @ a - l1 @ c, l1, h


def _discrete(*parameters: float) -> dict[str, list[float]]:
    import numpy as np
    from scipy.signal import bilinear, ss2tf

    *continuous, step = parameters
    frequency, damping = continuous[:2]
    m, l1, h = observer_gains(*continuous)
    (from_angle,), poles = ss2tf(m, l1 + m @ h, [[0, 0, 1]], h[2:])
    # The observer's zeros are the healthy actuator's poles, so the fault's path loses them.
    from_fault = np.polydiv(from_angle, [frequency**-2, 2 * damping / frequency, 1])[0]
    numerator, denominator = bilinear(from_angle, poles, 1 / step)
    return {
        "poles": denominator.tolist(),
        "from_angle": numerator.tolist(),
        "from_fault": bilinear(from_fault, poles, 1 / step)[0].tolist(),
    }
