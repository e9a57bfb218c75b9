"""Failure modes and effects: every fault of a turbine, each beside its twins."""
