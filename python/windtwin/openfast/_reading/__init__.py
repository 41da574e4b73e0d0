"""From a deck to the turbine that the built-in solvers take."""
