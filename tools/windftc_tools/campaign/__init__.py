"""Campaigns: every case of a grid with every seed, on this machine's cores or on a cluster."""
