"""The Bladed-style DISCON library: its C entry point, its build, and the swap array."""
