"""The judgement of the revolutions' rows. It works in NumPy, and mypyc leaves it alone."""
