"""Describes a turbine to the controller, and tunes a case for it."""
