"""OpenFAST decks: read, written, edited and run."""

from windtwin.openfast._cases import Case
from windtwin.openfast._deck import Deck
from windtwin.openfast._read import DeckModel, read_blade_structure, read_deck
from windtwin.openfast._read_turbine import read_turbine, with_deck_dynamics
from windtwin.openfast._rosco import library as rosco_library
from windtwin.openfast._run import run_cases
from windtwin.openfast._simulations import as_openfast_case as simulation_case
from windtwin.openfast._simulations import instrumented as instrument_deck
from windtwin.openfast._structure import read_deck_structure
from windtwin.openfast._write import BladeShape, write_deck

__all__ = [
    "BladeShape",
    "Case",
    "Deck",
    "DeckModel",
    "instrument_deck",
    "read_blade_structure",
    "read_deck",
    "read_deck_structure",
    "read_turbine",
    "rosco_library",
    "run_cases",
    "simulation_case",
    "with_deck_dynamics",
    "write_deck",
]
