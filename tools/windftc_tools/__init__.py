"""The command line, the engines, the wind, the scoring, the reports, campaigns and replay.

Of its modules only `api` is public.
"""
