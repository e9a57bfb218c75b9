"""The command line, the engines, the wind, the scoring and the reports."""
