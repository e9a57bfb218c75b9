"""Compares a case that an earlier release stored with what it opens as today."""


def stored_keys_kept(stored, now):
    """A later release may add keys to a case, and leave out those that have no effect."""
    if isinstance(stored, dict):
        return all(stored_keys_kept(stored[key], now[key]) for key in stored.keys() & now.keys())
    if isinstance(stored, list):
        return len(stored) == len(now) and all(map(stored_keys_kept, stored, now))
    return stored == now
