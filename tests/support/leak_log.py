"""The case behind the logs that the replay tests read: blade 2 begins to leak halfway."""

ONSET = 30.0
SITE = "sensors: {pitch: {noise_deg: 0.02}}\ndiagnosis: [{kind: likelihood, watch: pitch}]\n"
WIND = "wind: {speed: 16, turbulence: 0.16, generator: builtin}\nduration: 60\n"
LEAK = f"faults: [{{kind: hydraulic_leakage, blade: 2, start: {ONSET}, ramp: 1}}]\n"


def assert_finds_the_leak(player, within=4.0):
    ((target, time),) = player.raised
    assert target == "blade 2" and ONSET < time - player.survey.first < ONSET + within
