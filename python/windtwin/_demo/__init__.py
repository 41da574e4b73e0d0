"""A simulated turbine, its scan and its measurements."""
