"""From a turbine to a deck."""
