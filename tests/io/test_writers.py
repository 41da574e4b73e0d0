import numpy as np
import pandas as pd

from windtwin._pipeline.writers import csv_pieces, csv_text


def test_numbers_have_twelve_digits_and_no_text_is_a_formula():
    columns = {"value": np.array([1 / 3, -0.0, np.nan, np.inf]), "=name": ["=1+1", "-", None, "a,b"]}
    assert csv_text(columns) == "value,'=name\n0.333333333333,'=1+1\n0,-\n,\n,\"a,b\"\n"


def test_a_long_table_in_pieces_is_the_same_text():
    table = pd.DataFrame({"row": np.arange(10_001), "value": 0.5, "name": "a"})
    pieces = list(csv_pieces(table))
    assert len(pieces) == 3
    assert "".join(pieces) == csv_text(table)
