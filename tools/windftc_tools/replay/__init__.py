"""Replay: a case's diagnosers, run over recorded measurements and demands."""
