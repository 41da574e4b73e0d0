import sys
from pathlib import Path

import pytest

from windtwin import openfast

SETTINGS = Path(__file__).parents[1] / "data/openfast/DISCON.IN"

# As on the command line: jsonschema would take seconds to build a grammar that no schema here uses.
sys.modules.setdefault("rfc3987_syntax", None)


@pytest.fixture(scope="session")
def deck(demo):
    """The demo's deck, with controller settings in round numbers that need no `rosco` package."""
    written = openfast.Deck.load(demo / "deck/turbine.fst")
    files = {name: text for name, text in written.files.items() if name != "Cp_Ct_Cq.txt"}
    return openfast.Deck({**files, "DISCON.IN": SETTINGS.read_text()}, written.main)


@pytest.fixture(scope="session")
def deck_path(deck, tmp_path_factory):
    return deck.save(tmp_path_factory.mktemp("deck"))


@pytest.fixture(scope="session")
def turbine(deck):
    return openfast.read_turbine(deck)
