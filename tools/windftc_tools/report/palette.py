"""The Okabe-Ito colours, which readers with any kind of colour vision can tell apart."""

LINES = ("#0072b2", "#e69f00", "#009e73")
RUNS = ("#777777", *LINES, "#cc79a7", "#d55e00", "#56b4e9", "#000000")

# A fault, the verdict that names it and the residual of its model share a colour.
KINDS = {
    "healthy": "#444444",
    "high_air_content": "#56b4e9",
    "pump_wear": "#cc79a7",
    "hydraulic_leakage": "#d55e00",
    "unknown": "#999999",
    "slow_actuator": "#f0e442",
    "imbalance": "#f0e442",
}
OTHER_KIND = "#e69f00"
