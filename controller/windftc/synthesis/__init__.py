"""Design maths: what is worked out from the case and the step size."""
