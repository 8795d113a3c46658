"""Writing pandas and NumPy objects as a parameter's data, with no Python step per value."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ._errors import DataError
from ._symbols import is_missing, spell

_BYTES_PER_CHUNK = 1 << 20


class Column(NamedTuple):
    """The distinct entries of a column, and for each row which of them it has, or -1 for none."""

    distinct: Any
    codes: Any


def records(
    value: Any, subscripts: int, spell_label: Callable[[Any], str]
) -> Iterator[bytes]:
    """Yield lines of subscripts and a value. A missing value has no line."""
    if isinstance(value, np.ndarray):
        keys, values = _array_columns(value)
    else:
        keys, values = _pandas_columns(value, subscripts)
    if len(values.codes) == 0:
        return
    if len(keys) != subscripts:
        raise DataError(
            f"it has {subscripts} subscripts, but the {type(value).__name__} gives {len(keys)}"
        )
    given = values.codes >= 0
    columns = [*keys, values]
    if not given.any():
        return
    if not given.all():
        columns = [Column(column.distinct, column.codes[given]) for column in columns]
    if any((column.codes < 0).any() for column in columns):
        raise DataError("a subscript is missing: a label is NaN or None")
    *leading, last, values = columns
    fields = [
        *_slices(leading, spell_label),
        Column(_texts(last.distinct, spell_label, " "), last.codes),
        Column(_value_texts(values.distinct), values.codes),
    ]

    # Each line is laid out in fields of fixed width, whose padding is then dropped.
    layout = np.dtype([("", field.distinct.dtype) for field in fields])
    step = _BYTES_PER_CHUNK // layout.itemsize + 1
    for first in range(0, len(values.codes), step):
        chunk = [texts[codes[first : first + step]] for texts, codes in fields]
        yield np.rec.fromarrays(chunk, dtype=layout).tobytes().translate(None, b"\0")


def _slices(keys: list[Column], spell_label: Callable[[Any], str]) -> Iterator[Column]:
    """Spell the leading subscripts as [a,b,*], only where they change, which halves the text."""
    changed = np.any([np.diff(key.codes, prepend=-1) != 0 for key in keys], axis=0)
    for k, key in enumerate(keys):
        texts = _texts(key.distinct, spell_label, "," if k + 1 < len(keys) else ",*] ")
        if k == 0:
            texts = np.char.add(b"[", texts)
        yield Column(np.append(texts, b""), np.where(changed, key.codes, len(texts)))


def _texts(entries: Any, speller: Callable[[Any], str], end: str) -> Any:
    return np.array([(speller(entry) + end).encode() for entry in entries], dtype=bytes)


def _value_texts(distinct: Any) -> Any:
    plain = (
        isinstance(distinct, np.ndarray)
        and distinct.dtype.kind in "iuf"
        and distinct.itemsize <= 8
    )
    if plain and np.isfinite(distinct).all():
        return _texts(
            distinct.tolist(), lambda number: repr(number).removesuffix(".0"), "\n"
        )
    return _texts(distinct, spell, "\n")


def _array_columns(array: Any) -> tuple[list[Column], Column]:
    """Number the places along each axis from 1."""
    places = np.indices(array.shape, dtype=np.int32)
    keys = [
        Column(range(1, size + 1), axis.ravel())
        for size, axis in zip(array.shape, places)
    ]
    flat = np.asarray(array).ravel()
    given = ~np.ma.getmaskarray(array).ravel()
    codes = np.full(flat.size, -1)
    if flat.dtype.kind in "biuf":
        given &= ~np.isnan(flat)
        distinct, codes[given] = np.unique(flat[given], return_inverse=True)
    else:
        given &= np.array([not is_missing(entry) for entry in flat], dtype=bool)
        distinct, codes[given] = flat[given], np.arange(given.sum())
    return keys, Column(distinct, codes)


def _pandas_columns(value: Any, subscripts: int) -> tuple[list[Column], Column]:
    if value.ndim == 1:
        return _levels(value.index), _factorized(value)
    height, width = value.shape
    if width == 1 and value.index.nlevels == subscripts:
        return _levels(value.index), _factorized(value.iloc[:, 0])
    down = [
        Column(level.distinct, np.repeat(level.codes, width))
        for level in _levels(value.index)
    ]
    across = [
        Column(level.distinct, np.tile(level.codes, height))
        for level in _levels(value.columns)
    ]
    return down + across, _factorized(value.to_numpy().ravel())


def frame_readings(frame: Any, subscripts: int) -> list[Any]:
    """Return a frame as a Series if it holds records, as itself if not, or as both if it may."""
    import pandas as pd

    # Filtering and sorting leave the rows numbered, in any order and with gaps.
    numbered = frame.index.dtype.kind == "i" and frame.index.name is None
    if not (
        numbered and frame.columns.nlevels == 1 and 1 < frame.shape[1] == subscripts + 1
    ):
        return [frame]
    *keys, values = (frame.iloc[:, k] for k in range(subscripts + 1))
    levels = [_factorized(key) for key in keys]
    index = pd.MultiIndex(
        [level.distinct for level in levels],
        [level.codes for level in levels],
        verify_integrity=False,
    )
    series = values.set_axis(index)
    if subscripts != 2:
        return [series]
    # A matrix that the model refuses must not pass for records. Its numbers might if its
    # columns are numbered too, or if the last is empty: a record with no value is not checked.
    named = all(isinstance(label, str) for label in frame.columns)
    empty = len(frame) > 0 and values.isna().all()
    if not named or empty and all(key.dtype.kind in "biuf" for key in keys):
        return [frame]
    return [frame, series] if frame.isna().any(axis=None) else [series, frame]


def _levels(index: Any) -> list[Column]:
    import pandas as pd

    if (
        not isinstance(index, pd.MultiIndex)
        and len(index)
        and all(isinstance(key, tuple) for key in index)
    ):
        index = pd.MultiIndex.from_tuples(index)
    if isinstance(index, pd.MultiIndex):
        return [
            Column(level, np.asarray(codes))
            for level, codes in zip(index.levels, index.codes)
        ]
    return [_factorized(index)]


def _factorized(entries: Any) -> Column:
    import pandas as pd

    try:
        codes, distinct = pd.factorize(entries)
    except TypeError as fault:
        raise DataError(f"expected numbers or strings: {fault}") from None
    if isinstance(distinct.dtype, np.dtype) and distinct.dtype.kind in "iuf":
        distinct = np.asarray(distinct)
    return Column(distinct, codes)
