"""Every form of data must come back unchanged, as the values of variables fixed to it."""

import datetime
import enum
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import vprpc


def echo(dimension):
    key = ",".join("ijk"[:dimension])
    return f"""
        set S dimen {dimension}; param p{{S}} default -1;
        var x{{S}}; s.t. same{{({key}) in S}}: x[{key}] = p[{key}];
    """


def echoed(keys, value):
    dimension = len(keys[0]) if isinstance(keys[0], tuple) else 1
    return vprpc.solve(echo(dimension), {"S": keys, "p": value}, progress=False)["x"]


CELLS = {(1, 1): 0.1, (1, 2): 2, (1, 3): -1, (2, 1): 4, (2, 2): 1e-5, (2, 3): 6}
GRID = [[0.1, 2, None], [4, 1e-5, 6]]
GIVEN = {key: value for key, value in CELLS.items() if value != -1}
RECORDS = pd.DataFrame(
    [(*key, value) for key, value in GIVEN.items()], columns=["i", "j", "p"]
)
FORMS = {
    "dict": GIVEN,
    "nested dicts": {1: {1: 0.1, 2: 2}, 2: {1: 4, 2: 1e-5, 3: np.int32(6)}},
    "nested lists": GRID,
    "dict of tuples": {2: tuple(GRID[1]), 1: tuple(GRID[0])},
    "array": np.array(GRID, dtype=float),
    "array of objects": np.array(GRID),
    "array by columns": np.asfortranarray(np.array(GRID, dtype=float)),
    "masked array": np.ma.masked_equal([[0.1, 2, 9], [4, 1e-5, 6]], 9),
    "Series": pd.Series(GIVEN),
    "Series with NA": pd.Series(GIVEN | {(1, 3): None}, dtype="Float64"),
    "Series by tuples": pd.Series(
        GIVEN.values(), pd.Index(list(GIVEN), tupleize_cols=False)
    ),
    "matrix": pd.DataFrame(GRID, index=[1, 2], columns=[1, 2, 3]),
    "records": RECORDS,
    "one column": RECORDS.set_index(["i", "j"]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_a_parameter(form):
    assert echoed(list(CELLS), FORMS[form]) == CELLS


@pytest.mark.parametrize("wrap", [dict, pd.Series])
def test_labels_keep_their_type_and_spelling(wrap):
    labels = [
        1,
        "1",
        -2.5,
        "007",
        "New York",
        "it's",
        'a"b',
        "a,b]",
        "東京",
        "",
        ".",
        "=cmd",
        "e5",
        "inf",
        "set",
        "a;#",
    ]
    values = {label: k + 1.0 for k, label in enumerate(labels)}
    got = echoed(labels, wrap(values))
    assert got == values
    assert [type(label) for label in got] == [type(label) for label in labels]


def test_a_matrix_with_named_labels_and_levels():
    frame = pd.DataFrame(
        [[1, 2, 3], [4, 5, 6]], index=["a", "b"], columns=["u", "v", "w"]
    )
    assert echoed(list(frame.stack().index), frame) == frame.stack().to_dict()
    deep = pd.concat({7: frame, 8: 2 * frame})
    got = echoed(list(deep.stack().index), deep).to_series()
    pd.testing.assert_series_equal(got, deep.stack().astype(float).rename("x"))


def test_a_date_is_found_in_any_spelling():
    days = pd.date_range("2024-02-28", periods=2)
    keys = [datetime.date(2024, 2, 28), days[1]]
    got = echoed(keys, pd.Series([2, 3], days))
    assert got == {keys[0]: 2, keys[1]: 3}
    for key in ("2024-02-28", days[0], days.values[0]):
        assert (got[key], got.get(key), key in got) == (2, 2, True)
    assert (got["2024-03-01"], got.get("2024-03-01"), object() in got) == (
        0,
        None,
        False,
    )


INDEXES = {
    "days": pd.date_range("2024-01-01", periods=2),
    "hours": pd.date_range("2024-01-01", periods=2, freq="h"),
    "nanoseconds": pd.date_range("2024-01-01", periods=2, freq="ns"),
    "zoned": pd.date_range("2024-10-27 02:00+02:00", periods=2, freq="h").tz_convert(
        "Europe/Paris"
    ),
    "months": pd.period_range("2024-01", periods=2, freq="M"),
    "weeks": pd.period_range("2024-01-01", periods=2, freq="W"),
    "durations": pd.to_timedelta([1, 36], unit="h"),
    "short durations": pd.to_timedelta([1, 2], unit="ns"),
    "intervals": pd.interval_range(0, 2),
    "categories": pd.CategoricalIndex(pd.date_range("2024-01-01", periods=2)),
    "floats": pd.Index([0.1 + 0.2, 1 / 3]),
    "short floats": np.array([0.1, 0.7], dtype=np.float32),
    "NumPy's days": np.array(["2024-01-01", "2024-01-02"], dtype="datetime64[D]"),
    "NumPy's moments": pd.date_range("2024-01-01", periods=2).as_unit("ns").values,
    "NumPy's durations": np.array([1, 2], dtype="timedelta64[h]"),
    "times": [datetime.time(8), datetime.time(8, 30)],
    "timedeltas": [datetime.timedelta(hours=1), datetime.timedelta(days=-1)],
    "decimals": [Decimal("0.1"), Fraction(1, 3)],
    "enums": list(enum.Enum("Shift", "early late")),
}


@pytest.mark.parametrize("kind", INDEXES)
def test_results_come_back_under_the_callers_labels(kind):
    index = INDEXES[kind]
    model = """set T; param p{T}; var x{T, 1..2}; var y{T}; minimize o: sum{t in T} y[t];
        s.t. same{t in T, k in 1..2}: x[t,k] = k * p[t]; s.t. least{t in T}: y[t] >= p[t];"""
    result = vprpc.solve(
        model, {"T": index, "p": pd.Series([5, 7], index)}, progress=False
    )
    assert list(result["y"]) == list(index)
    assert [result["x"][label, 2] for label in index] == [10, 14]
    assert result["y"].to_series().reindex(index, fill_value=0).tolist() == [5, 7]


def test_each_set_keeps_its_own_labels_and_passes_them_on():
    day = pd.Timestamp("2024-01-01")
    model = """set Days; set Words; set Copy := Days;
        var d{Days} = 1; var w{Words} = 2; var c{Copy} = 3; s.t. used: sum{i in Days} (d[i] + w[i] + c[i]) >= 0;"""
    got = vprpc.solve(model, {"Words": ["2024-01-01"], "Days": [day]}, progress=False)
    assert got.variables == {"d": {day: 1}, "w": {"2024-01-01": 2}, "c": {day: 3}}


THREE_COLUMNS = """set I := 0..2; set J := {%s}; param c{I, J} default 0; param d{I, J} default 0;
    var x{I, J} >= 0, <= 1; maximize o: sum{i in I, j in J} (c[i,j] + d[i,j]) * x[i,j];"""


def total(members, frame):
    model, data = THREE_COLUMNS % members, {"c": frame, "d": frame}
    return vprpc.solve(model, data, progress=False).objective / 2


def test_records_stay_records_however_their_rows_are_numbered():
    frame = pd.DataFrame({"i": [1, 1, 2], "j": [1, 2, 2], "v": [5, 6, 7]})
    assert total("1, 2", frame[frame.v > 5]) == 13
    assert total("1, 2", frame.sort_values("v", ascending=False)) == 18
    assert total("1, 2", pd.concat([frame[:1], frame[1:].reset_index(drop=True)])) == 18
    assert total("1, 2", frame.assign(v=[5, None, 7])[1:]) == 7
    assert total("1, 2", frame[:0]) == 0


@pytest.mark.parametrize("rows", [[0, 1], [2, 1]])
@pytest.mark.parametrize("last, want", [(1, 8), (np.nan, 6)])
def test_three_columns_named_by_members_are_a_matrix(rows, last, want):
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 1], "w": last}, index=rows)
    assert total("'u', 'v', 'w'", frame) == want


@pytest.mark.parametrize(
    "members, frame",
    [
        ("1, 2, 3", pd.DataFrame([[1, 2, 3], [2, 3, 1], [2, 1, 2]])),
        ("'u', 'v', 'w'", pd.DataFrame({"u": 1, "v": 2, "w": np.nan}, index=[2, 3])),
    ],
)
def test_a_matrix_with_a_wrong_label_does_not_pass_for_records(members, frame):
    with pytest.raises(vprpc.Error, match="is out"):
        total(members, frame)


def test_a_frame_that_fits_neither_way_is_refused_both_ways():
    frame = pd.DataFrame({"i": [1], "j": [9], "v": [5]})
    with pytest.raises(
        vprpc.Error, match=r"(?s)\[1,9\] is out.*other way.*\[0,i\] is out"
    ):
        total("1, 2", frame)


def test_many_values_cross_the_chunks():
    values = np.random.default_rng(1).integers(1, 1000, (400, 400))
    model = """param p{1..400, 1..400}; var x;
        s.t. c: x = sum{i in 1..400, j in 1..400} (i + 2 * j) * p[i,j];"""
    weights = np.add.outer(np.arange(1, 401), 2 * np.arange(1, 401))
    assert (
        vprpc.solve(model, {"p": values}, progress=False)["x"]
        == (weights * values).sum()
    )


def test_sets_scalars_and_symbols():
    model = """
        set A; set B; set C dimen 2; set D dimen 2; set E{A}; set None; param word symbolic; param top; param name{A} symbolic;
        param nothing{A} default 0; var x >= 0; minimize o: x;
        display A, B, C, D, E, None, word, name; printf "%d\\n", if top > 1e300 then 1;
    """
    table = pd.DataFrame(
        {"name": ["x y", "3"], "nothing": [np.nan, np.nan]}, index=["b", "a"]
    )
    data = {
        "A": table.index,
        "B": {"z", 10, 9},
        "C": pd.DataFrame({"i": [1, 2], "j": ["u", "v"]}),
        "D": np.array([[1, 2]]),
        "E": {"b": [], "a": range(2)},
        "None": [],
        "word": "it's",
        "top": float("inf"),
        **table,
    }
    lines = []
    vprpc.solve(model, data, progress=lines.append)
    shown = " ".join(" ".join(lines).split())
    assert (
        "A: b a B: 9 10 z C: (1,u) (2,v) D: (1,2) E[b] is empty E[a]: 0 1 None is empty"
        " word = 'it''s' name[b] = 'x y' name[a] = '3' 1"
    ) in shown


@pytest.mark.parametrize(
    "data, message",
    [
        ({"q": 1}, r"data\['q'\]: the model has no set or parameter q"),
        ({"SS": 1}, "did you mean S"),
        ({"p": 3}, "it has 2 subscripts, so expected a dict"),
        ({"p": {1: 2, 3: 4}}, r"at \[1\] expected a dict"),
        ({"p": {(1, 2, 3): 4}}, r"the key \(1, 2, 3\) has 3"),
        (
            {"p": {(1, 2): [4]}},
            r"at \[1, 2\]: expected a number or a string, not the list",
        ),
        ({"p": pd.Series([1, 2, 3])}, "the Series gives 1"),
        ({"p": np.ones((1, 1, 1))}, "the ndarray gives 3"),
        ({"p": pd.Series({(1, None): 2})}, "a label is NaN"),
        ({"S": [(1, 2, 3), (4,)]}, "its dimension is 2"),
        ({"S": "ab"}, "expected the members of a set"),
        ({"S": [(1, None)]}, "None cannot stand here"),
        ({"S": [(1, "a\nb")]}, "line end"),
        ({"S": [(1, 2**53 + 1)]}, "give it as a string"),
        ({"S": [(1, 0.3), (1, 0.1 + 0.2)]}, "agree in 15 digits"),
        ({"S": [(1, np.datetime64("NaT"))]}, "cannot stand here"),
        (pd.DataFrame(), "data must be a dict"),
    ],
)
def test_what_does_not_fit_is_refused(data, message):
    with pytest.raises(vprpc.DataError, match=message):
        vprpc.solve(echo(2), data)


@pytest.mark.parametrize(
    "value, message",
    [
        ({(1, 1): "two"}, r"p\[1,1\] must be a number"),
        (pd.DataFrame([[5]]), r"p\[0,0\]"),
        (pd.Series([1, 2], pd.MultiIndex.from_tuples([(1, 1), (1, 1)])), r"p\[1,1\]"),
    ],
)
def test_the_compiler_names_the_python_value(value, message):
    with pytest.raises(
        vprpc.Error, match=r"^data\['p'\]:\d+:\d+: error: .*" + message
    ) as caught:
        vprpc.solve(echo(2), {"S": [(1, 1)], "p": value})
    assert caught.value.messages[0].file == "data['p']"
