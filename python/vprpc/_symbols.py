"""Python values as MathProg's numbers and symbols, and back."""

import datetime
import decimal
import enum
import math
import numbers
import re
import sys
import uuid
from functools import lru_cache
from typing import Any

from ._errors import DataError

# Names are printed with 15 digits, so longer numbers would not come back as they went in.
_LARGEST_LABEL = 10**15
_ELEMENT = re.compile(r"([^\[]+)\[(.*)\]", re.DOTALL)
_SUBSCRIPT = re.compile(r"'((?:[^']|'')*)'|([^,]+)")


def is_missing(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    if value is None or pandas and (value is pandas.NA or value is pandas.NaT):
        return True
    if _is_numpy_time(value):
        return str(value) == "NaT"
    return isinstance(value, numbers.Real) and math.isnan(value)


def is_a(value: object, module: str, name: str) -> bool:
    """Test for a type without importing its module, which need not be installed."""
    return module in sys.modules and isinstance(
        value, getattr(sys.modules[module], name)
    )


def _is_numpy_time(value: object) -> bool:
    return type(value).__name__ in ("datetime64", "timedelta64")


def spell(value: Any) -> str:
    """Return a value as a data section has it. A string is always a symbol, even "1"."""
    if is_missing(value):
        raise DataError(f"{value!r} cannot stand here")
    if isinstance(value, str):
        if re.search("[\0\n\r]", value):
            raise DataError(
                f"{value!r} has a line end or a NUL, which no symbol can hold"
            )
        return "'" + value.replace("'", "''") + "'"
    if _is_numpy_time(value):
        # Before the numbers, as NumPy counts a duration among its integers.
        return spell(_plain_time(value))
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real | decimal.Decimal):
        return repr(float(value)).replace("inf", "Infinity")
    if isinstance(value, datetime.date | datetime.time):
        # As a workbook's dates are read.
        return spell(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, datetime.timedelta):
        # pandas words its own otherwise, and alone has nanoseconds.
        plain = datetime.timedelta(value.days, value.seconds, value.microseconds)
        return spell(str(plain if plain == value else value))
    if isinstance(value, enum.Enum):
        return spell(value.name)
    if isinstance(value, uuid.UUID) or any(
        is_a(value, "pandas", name) for name in ("Period", "Interval")
    ):
        return spell(str(value))
    if type(value).__module__ == "numpy" and value.shape == () and value.dtype == bool:
        return str(int(value))
    raise DataError(
        f"expected a number or a string, not the {type(value).__name__} {value!r:.60}"
    )


def _plain_time(value: Any) -> Any:
    """Return a NumPy date or duration as Python's own, or as text if that cannot hold it."""
    if value.dtype.kind == "m" and value.dtype.str.endswith(("[Y]", "[M]")):
        return str(value)  # These have no fixed length.
    coarse = value.astype(f"{value.dtype.kind}8[us]")
    if coarse == value and not isinstance(coarse.item(), int):
        return coarse.item()
    return str(value).replace("T", " ")


def spell_label(label: Any) -> str:
    """Return a subscript or a set's member as a data section has it."""
    text = spell(label)
    if text[0] != "'" and abs(float(text)) >= _LARGEST_LABEL:
        raise DataError(
            f"{label!r} has too many digits for a subscript; give it as a string"
        )
    return text


def as_printed(label: Any) -> int | float | str:
    """Return what split_name makes of a label once the command has printed it."""
    text = spell_label(label)
    if text[0] == "'":
        return text[1:-1].replace("''", "'")
    return _number_or_word(f"{float(text):.15g}")


def split_name(name: str) -> tuple[str, tuple[Any, ...]]:
    """Return the parts of a name as the command prints it, such as y[3,'New York']."""
    element = _ELEMENT.fullmatch(name)
    if element is None:
        return name, ()
    subscripts = _SUBSCRIPT.findall(element[2])
    return element[1], tuple(
        _number_or_word(bare) if bare else quoted.replace("''", "'")
        for quoted, bare in subscripts
    )


@lru_cache(maxsize=1 << 14)
def _number_or_word(text: str) -> int | float | str:
    if text[0] not in "+-.0123456789":
        return text
    number = float(text)
    return int(number) if number.is_integer() else number
