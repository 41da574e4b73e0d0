from windtwin.openfast._running.outputs import instrument_deck as instrumented
from windtwin.openfast._running.simulations import simulation_case as as_openfast_case

__all__ = ["as_openfast_case", "instrumented"]
