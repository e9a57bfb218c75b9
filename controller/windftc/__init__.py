"""Fault-tolerant wind-turbine control: all that runs in a time step, and its design maths.

The modules of this package are internal, but for the three classes of `windftc.own`.
docs/architecture.md lists what is public.
"""

__version__ = "0.2.0"
