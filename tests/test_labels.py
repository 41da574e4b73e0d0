"""A labelled result is a pandas object, and still does what the array in its place does."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest

from windtwin._labels import is_frame, labelled

VECTOR = np.array([3.0, 1.0, 2.0])
MATRIX = np.array([[3.0, 4.0], [1.0, 6.0], [2.0, 5.0]])
CHANNELS = ["flap", "edge", "tower"]

# Each is what a program might do with a result `x`. `y` has the same shape and other labels.
ARRAY_USES = """
    x[0]; x[-1]; x[np.int64(1)]; x[1:][0]; x[::-1][0]; x[[2, 0]][0]; x[..., 0]; x[:, None]; x[x > 2][0]
    list(x); list(reversed(x)); len(x); x.shape; x.ndim; x.size; x.dtype == float; x.tolist(); x.ravel()
    x.flatten(); x.reshape(-1, 1); x.T[0]; x.copy()[0]; x.round(1)[0]; x.astype(int)[0]; x.clip(2, 3)[0]
    x.max(); x.min(); x.sum(); x.mean(); x.std(); x.var(); x.prod(); x.argmax(); x.argsort()[0]; x.cumsum()[1]
    (2 * x)[0]; (x**4 + 1)[0]; (-x)[0]; abs(x)[0]; (x / y)[0]; (x - np.asarray(x))[0]; (np.asarray(x) + x)[0]
    (x == y).all(); (x > 2).any(); (~(x > 2))[0]; x.T @ x; x.T.dot(x); x.squeeze()[0]; x / x[0]; x / x.max()
    np.asarray(x); np.log(x)[0]; np.max(x); np.mean(x); np.std(x); np.sum(x); np.argmax(x); np.sort(x)
    np.round(x, 1)[0]; np.argsort(x)[0]; np.concatenate([x, y]); np.array([x, y]); np.allclose(x, y)
    np.where(x > 2, x, 0); np.median(x); np.isfinite(x).all(); np.maximum(x, y)[0]; np.ptp(x); np.nanmax(x)
"""
VECTOR_USES = "max(x); sorted(x); 3.0 in x; float(x[0]); bool(x[:1] > 0); x == pytest.approx([3, 1, 2])"
MATRIX_USES = """
    x[1, 0]; x[1][0]; x[:, 0]; x[0, :]; x[[0, 1], [1, 0]]; x[x[:, 0] > 1][0]; x * [1, 2]; x.max(axis=0)[1]
    x.mean(1)[2]; x.std(axis=-1)[0]; x.argmax(axis=0)[0]; x / x.sum(axis=1, keepdims=True); x / x.max(axis=0)
"""


def expressions(text):
    return [part.strip() for part in text.replace("\n", ";").split(";") if part.strip()]


@pytest.mark.parametrize("channels", [CHANNELS, [2, 0, 1]], ids=["named", "numbered"])
@pytest.mark.parametrize(("values", "more"), [(VECTOR, VECTOR_USES), (MATRIX, MATRIX_USES)], ids=["1", "2"])
def test_a_result_does_what_its_array_does(values, more, channels):
    arrays = {"x": values, "y": 2 * values}
    results = {
        "x": labelled(values, channels, [4.0, 10.0]),
        "y": labelled(2 * values, list("abc"), [3.0, 5.0]),
    }
    for use in expressions(ARRAY_USES + more):
        expected = eval(use, globals(), arrays)
        found = eval(use, globals(), results)
        assert np.shape(found) == np.shape(expected), use
        np.testing.assert_allclose(np.asarray(found, float), np.asarray(expected, float), err_msg=use)


@pytest.mark.parametrize("values", [VECTOR, MATRIX], ids=["1", "2"])
def test_a_result_changes_in_place_as_its_array_does(values):
    array = values.copy()
    result = labelled(values.copy(), CHANNELS, [4.0, 10.0])
    for each in (array, result):
        each *= 2
        each[0] = 7
        each[each < 3] = 0
    np.testing.assert_array_equal(result, array)


def test_a_vector_is_a_series():
    result = labelled(VECTOR, CHANNELS, name="del")
    assert isinstance(result, pd.Series)
    assert result["edge"] == result.loc["edge"] == result.edge == 1
    assert result.idxmax() == "flap"
    assert (2 * result).to_dict() == {"flap": 6, "edge": 2, "tower": 4}
    assert list(result[result > 1].index) == list(result.nlargest(2).index) == ["flap", "tower"]
    assert list(result.sort_values().index) == ["edge", "tower", "flap"]
    assert result.to_frame().to_csv().splitlines()[:2] == [",del", "flap,3.0"]
    assert "tower" in result
    assert "tower" in repr(result)
    assert pickle.loads(pickle.dumps(result))[0] == 3


def test_a_matrix_is_a_dataframe():
    result = labelled(MATRIX, CHANNELS, [4.0, 10.0])
    plain = pd.DataFrame(MATRIX, CHANNELS, [4.0, 10.0])
    assert isinstance(result, pd.DataFrame)
    assert result.loc["edge", 10] == result[10.0]["edge"] == result.T["edge"].loc[10] == 6
    assert result.max(axis=1)["edge"] == result.max(axis="columns")["edge"] == 6
    for use in (
        repr,
        lambda table: table._repr_html_(),
        lambda table: table.to_csv(),
        lambda table: table.to_dict(),
        lambda table: table.stack().to_dict(),
        lambda table: table.describe().to_csv(),
        lambda table: table.sort_values(4.0).to_csv(),
        lambda table: table.dropna().drop_duplicates().to_csv(),
        lambda table: table.reset_index().melt("index").to_csv(),
        lambda table: table.assign(unit="kN-m").to_csv(),
        lambda table: pd.concat([table, table]).to_csv(),
        lambda table: pd.read_parquet(io.BytesIO(table.to_parquet())).to_csv(),
    ):
        assert use(result) == use(plain)
    with pytest.raises(IndexError, match="takes labels"):
        result[10]


def test_the_same_labels_in_another_order_are_aligned():
    result = labelled(VECTOR, CHANNELS)
    backwards = pd.Series(VECTOR, CHANNELS).iloc[::-1]
    assert (result / backwards).to_dict() == (backwards / result).to_dict() == dict.fromkeys(CHANNELS, 1)
    signals = pd.DataFrame([VECTOR], columns=CHANNELS)
    assert (signals / result).to_numpy().tolist() == [[1, 1, 1]]
    assert (signals.iloc[:, ::-1] / result).to_numpy().tolist() == [[1, 1, 1]]


def test_only_a_dataframe_is_a_frame():
    assert is_frame(pd.DataFrame(MATRIX))
    assert not is_frame(MATRIX)
    assert not is_frame(pd.Series(VECTOR))
