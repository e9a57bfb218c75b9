"""`control: production`: the whole controller, derived from the turbine's description."""
