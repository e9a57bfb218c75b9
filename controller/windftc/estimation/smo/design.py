"""The LMI design of Taouil et al.'s sliding-mode observer (their section 3.4).

Their model falls into the pitch actuator, the converter and the drivetrain. Every state of the
first two is measured, so each is designed alone, with P₀ = P. The drivetrain's states serve only
the fault f₂, which eq. 46 sets to zero, and are left out.
"""

from typing import Any

from windftc.core.errors import CaseError
from windftc.estimation.lmi import Unknown, cached_design, solve


def lyapunov_matrix(a: Any, state_weight: float, output_weight: float) -> Any:
    """Return the P of LMIs 32 and 33 that has the least trace(P⁻¹), for C = I."""
    import numpy as np

    eye = np.eye(len(a))

    def negative(p: Any, x: Any) -> list[Any]:
        riccati = np.block([[p @ a + a.T @ p - eye / output_weight, p], [p, -eye / state_weight]])
        return [riccati, np.block([[-p, eye], [eye, -x]])]

    found = solve([Unknown(len(a), len(a), symmetric=True)] * 2, negative, lambda p, x: x.trace())
    if found is None:
        raise CaseError(
            "smo: no observer meets the LMIs. Bring state_weight and output_weight nearer to 1."
        )
    return found[0]


def _design(
    frequency: float, damping: float, bandwidth: float, state_weight: float, output_weight: float
) -> dict[str, Any]:
    import numpy as np

    actuator = np.array([[-2 * damping * frequency, -(frequency**2)], [1, 0]])
    pitch = lyapunov_matrix(actuator, state_weight, output_weight)
    torque = lyapunov_matrix(np.array([[-bandwidth]]), state_weight, output_weight).item()
    upper = np.triu_indices(2)
    return {
        "pitch_lyapunov": pitch[upper].tolist(),
        "pitch_gain": (np.linalg.inv(pitch) / output_weight)[upper].tolist(),
        "torque_lyapunov": torque,
        "torque_gain": 1 / (torque * output_weight),
        "fault_norm": max(np.linalg.norm(pitch[0]) * frequency**2, torque * bandwidth),  # ‖P₀D̃₂‖
    }


def smo_matrices(*parameters: float) -> dict[str, Any]:
    matrices: dict[str, Any] = cached_design(__file__, _design, *parameters)
    return matrices
