"""The 5 MW turbine at twice its size and the same tip speed, as a tuned deck.

Its forces are 4 times as large and its moments 8 times, and its rotor takes twice as long.
"""

from windftc.core.description import shipped_description

SPEED = 122.9096 / 4  # of the generator, behind half the gear ratio
MODEL = shipped_description("onshore").model_dump() | {"hub_height": 135.0}
UNTUNED = {
    "turbine": "own.fst",
    "ratings": {"power": 2e7, "efficiency": 0.944, "generator_speed": SPEED},
    "drivetrain": {"gear_ratio": 97 / 2, "inertia": 32 * 43.8e6, "rotor_radius": 126},
    "limits": {"pitch_rate_deg_s": 8, "torque_max": 1e6, "torque_rate": 1e6},
}
TUNED = UNTUNED | {"model": MODEL}
