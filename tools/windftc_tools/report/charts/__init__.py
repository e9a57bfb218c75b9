"""The plots that zoom. Python chooses and packs their data, and the scripts in assets/ draw it."""
