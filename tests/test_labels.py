"""A labelled result does all that the plain array in its place does, and gives its rows by name too."""

import pickle  # noqa: F401, as the expressions use it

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
    isinstance(x, np.ndarray); isinstance(x.sum(), float); pickle.loads(pickle.dumps(x)); np.sum(x, where=x > 2)
"""
VECTOR_USES = "max(x); sorted(x); 3.0 in x; float(x[0]); bool(x[:1] > 0); x == pytest.approx([3, 1, 2])"
VECTOR_USES += """
    pd.Series(x, index=[7, 8, 9]); pd.DataFrame({"a": [1, 2, 3]}).assign(b=x); pd.DataFrame(x)[0]
    pd.DataFrame({"a": x}, index=[7, 8, 9]); pd.Series([1, 2, 3]) * x; x * pd.Series([1, 2, 3])
"""
MATRIX_USES = """
    x[1, 0]; x[1][0]; x[:, 0]; x[0, :]; x[[0, 1], [1, 0]]; x[x[:, 0] > 1][0]; x * [1, 2]; x.max(axis=0)[1]
    x.mean(1)[2]; x.std(axis=-1)[0]; x.argmax(axis=0)[0]; x / x.sum(axis=1, keepdims=True); x / x.max(axis=0)
    pd.DataFrame(x, index=[7, 8, 9], columns=["m4", "m10"]); pd.DataFrame(x)[1]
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


def test_a_vector_gives_its_values_by_name():
    result = labelled(VECTOR, CHANNELS, name="del")
    assert result["edge"] == result.loc["edge"] == 1
    assert result.idxmax() == "flap"
    assert (2 * result).round(1).to_dict() == {"flap": 6, "edge": 2, "tower": 4}
    pd.testing.assert_series_equal(result.to_pandas(), pd.Series(VECTOR, CHANNELS, name="del"))
    assert "tower" in repr(result)


def test_a_matrix_gives_its_rows_by_name():
    result = labelled(MATRIX, CHANNELS, [4.0, 10.0])
    assert result.loc["edge", 10] == result["edge"][10] == 6
    pd.testing.assert_frame_equal(result.to_pandas(), pd.DataFrame(MATRIX, CHANNELS, [4.0, 10.0]))


def test_labels_never_stay_on_values_that_have_moved():
    result = labelled(VECTOR.copy(), CHANNELS)
    backwards = labelled(VECTOR[::-1], CHANNELS[::-1])
    assert result[::-1]["flap"] == result[result > 2]["flap"] == result[[2, 0]]["flap"] == 3
    moved = [np.sort(result), np.roll(result, 1), result.cumsum(), result / backwards]
    result.sort()
    assert not any("flap" in repr(each) for each in [*moved, result])


def test_only_a_dataframe_is_a_frame():
    assert is_frame(pd.DataFrame(MATRIX))
    assert not is_frame(MATRIX)
    assert not is_frame(pd.Series(VECTOR))
