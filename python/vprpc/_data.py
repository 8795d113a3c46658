"""Writing a Python value as the data of a set or parameter."""

from collections.abc import Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from functools import cache
from typing import Any

from ._errors import DataError
from ._labels import Labels, Place
from ._symbols import is_a, is_missing, spell, spell_label


@dataclass(frozen=True)
class Declaration:
    """What the model says of a name."""

    kind: str
    subscripts: int
    # That of a set's members.
    dimension: int
    # For each subscript, the set that it ranges over, if that has a name.
    over: list[Place | None]


def readings(declaration: Declaration, value: Any) -> list[Any]:
    """Return the ways to read a value, the likeliest first. Only the model's sets can decide."""
    if declaration.kind == "set" or not is_a(value, "pandas", "DataFrame"):
        return [value]
    from ._arrays import frame_readings

    return frame_readings(value, declaration.subscripts)


def data_section(
    name: str, declaration: Declaration, value: Any, labels: Labels
) -> Iterator[bytes]:
    """Yield the text that gives a set or parameter its value, and note its labels."""
    # Labels recur, so each is spelled once.
    label = cache(labels.spell)

    def spell_key(key: tuple[Any, ...], between: str) -> str:
        try:
            return between.join(map(label, key))
        except TypeError:
            return between.join(
                map(spell_label, key)
            )  # It is unhashable; this says so better.

    if declaration.kind == "set":
        for key, given in _elements(value, declaration.subscripts):
            subscripts = f"[{spell_key(key, ',')}]" if key else ""
            members = _members(given, declaration.dimension)
            lines = [spell_key(member, " ") for member in members]
            for k in range(declaration.dimension):
                labels.note_members((name, k), [member[k] for member in members])
            yield "\n".join([f"set {name}{subscripts} :=", *lines, ";\n"]).encode()
        return
    yield f"param {name} :=\n".encode()
    if declaration.subscripts > 0 and _is_array(value):
        from ._arrays import records

        yield from records(value, declaration.subscripts, labels.spell)
    else:
        for key, entry in _elements(value, declaration.subscripts):
            if not is_missing(entry):
                yield f"{spell_key(key, ' ')} {_spell_at(key, entry)}\n".lstrip().encode()
    yield b";\n"


def _spell_at(key: tuple[Any, ...], value: Any) -> str:
    try:
        return spell(value)
    except DataError as fault:
        raise DataError(f"at {list(key)}: {fault}" if key else str(fault)) from None


def _is_array(value: object) -> bool:
    return (
        is_a(value, "pandas", "Series")
        or is_a(value, "pandas", "DataFrame")
        or is_a(value, "numpy", "ndarray")
    )


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _elements(
    value: Any, subscripts: int, prefix: tuple[Any, ...] = ()
) -> Iterator[tuple[tuple[Any, ...], Any]]:
    """Yield each key with its value, from mappings and sequences nested in any way."""
    if len(prefix) == subscripts:
        yield prefix, value
        return
    if isinstance(value, Mapping) or is_a(value, "pandas", "Series"):
        items = value.items()
    elif _is_collection(value) and not (
        isinstance(value, AbstractSet) or is_a(value, "pandas", "DataFrame")
    ):
        items = enumerate(value, start=1)
    else:
        place = f"at {list(prefix)} " if prefix else ""
        raise DataError(
            f"it has {subscripts} subscripts, so {place}expected a dict, a sequence or a Series,"
            f" not the {type(value).__name__} {value!r:.60}"
        )
    for key, inner in items:
        key = prefix + (key if isinstance(key, tuple) else (key,))
        if len(key) == subscripts:
            yield key, inner
        elif len(key) > subscripts:
            raise DataError(
                f"it has {subscripts} subscripts, but the key {key!r} has {len(key)}"
            )
        else:
            yield from _elements(inner, subscripts, key)


def _members(members: Any, dimension: int) -> list[tuple[Any, ...]]:
    if is_a(members, "pandas", "DataFrame"):
        members = members.itertuples(index=False, name=None)
    elif not _is_collection(members):
        raise DataError(
            f"expected the members of a set, not the {type(members).__name__} {members!r:.60}"
        )
    tuples = [
        tuple(member) if _is_collection(member) else (member,) for member in members
    ]
    for member in tuples:
        if len(member) != dimension:
            raise DataError(
                f"its dimension is {dimension}, but that of {member!r} is {len(member)}"
            )
    if isinstance(members, set | frozenset):
        # Their order changes from run to run, and with it the model would.
        tuples.sort(key=lambda member: [_sort_key(label) for label in member])
    return tuples


def _sort_key(label: Any) -> tuple[str, float]:
    text = spell_label(label)
    return (text, 0) if text.startswith("'") else ("", float(text))
