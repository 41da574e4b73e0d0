"""OpenFAST decks: read, written, edited and run."""

from windtwin.openfast._cases import Case
from windtwin.openfast._deck import Deck
from windtwin.openfast._read import DeckModel, read_deck
from windtwin.openfast._read_turbine import read_turbine
from windtwin.openfast._run import run_cases
from windtwin.openfast._structure import read_deck_structure
from windtwin.openfast._write import BladeShape, write_deck

__all__ = [
    "BladeShape",
    "Case",
    "Deck",
    "DeckModel",
    "read_deck",
    "read_deck_structure",
    "read_turbine",
    "run_cases",
    "write_deck",
]
