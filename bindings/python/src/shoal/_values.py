"""The user's values as the native part takes them, and back. A data frame crosses as a tuple of columns."""

import datetime
import decimal
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._errors import fault

# No config is nearly as deep, but a dict that holds itself is.
DEEPEST = 16

# The text under these keys is a path, in which `~` is the user's home.
PATH_KEYS = ("config", "dir", "file", "path", "runs", "se_file")

Column = tuple[str, str, Any]


def to_native(value: object, key: str = "", depth: int = 0) -> Any:
    """`key` is the value's dotted key, for messages."""
    if depth > DEEPEST:
        raise fault(f"`{key}`", "the values are nested too deep", "lay them out as the TOML file is")

    def inner(part: object, item: object) -> Any:
        return to_native(item, f"{key}.{part}" if key else str(part), depth + 1)

    match value:
        case None:
            return None
        case bool() | np.bool_():
            return bool(value)
        case str() if key.rpartition(".")[2] not in PATH_KEYS:
            return _text(value, f"`{key}`")
        case str() | os.PathLike():
            return _text(os.path.expanduser(os.fsdecode(value)), f"`{key}`")
        case numbers.Real() | decimal.Decimal():
            return _number(value)
        case pd.DataFrame():
            return _columns(value, key)
        case pd.Series() if key.rpartition(".")[2] in ("catch", "index", "effort", "data", "se_data"):
            return _columns(value.to_frame(key if value.name is None else value.name), key)
        case np.ndarray() | pd.Series() | pd.Index():
            return to_native(value.tolist(), key, depth + 1)
        case Mapping():
            return {_text(str(name), f"`{key}`"): inner(name, item) for name, item in value.items()}
        case list() | tuple() | range():
            return [inner(number, item) for number, item in enumerate(value, 1)]
    problem = f"a config cannot hold this {type(value).__name__}"
    raise fault(f"`{key}`", problem, "give numbers, text, a list, a dict or a data frame of pandas")


def _number(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return float("inf")


def _text(text: str, place: str, source: str = "the arguments") -> str:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise fault(place, "this text is not valid Unicode", "read its file with the right encoding", source) from None
    return text


def _columns(frame: pd.DataFrame, key: str) -> tuple[Column, ...]:
    source = f"data frame `{key.removesuffix('.data')}`"
    if isinstance(frame.columns, pd.MultiIndex):
        raise fault("its header", "the columns have several levels of names", "give each column one name", source)

    # Years are often the index. One that only counts the rows has no name and no dates.
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    named = [(level.name or "date", pd.Series(level)) for level in levels if _is_data(level, frame)]
    named += list(frame.items())
    return tuple(_column(_text(str(name), "its header", source), cells, source) for name, cells in named)


def _is_data(level: "pd.Index[Any]", frame: pd.DataFrame) -> bool:
    if level.name is None:
        return isinstance(level, pd.DatetimeIndex | pd.PeriodIndex)
    return level.name not in frame.columns


def _column(name: str, column: "pd.Series[Any]", source: str) -> Column:
    if pd.api.types.is_any_real_numeric_dtype(column.dtype):
        cells = column.to_numpy(dtype=float, na_value=np.nan)
        if column.dtype.name.lower() == "float32":
            # The user means 0.1, and not the 0.10000000149 that it widens to.
            cells = cells.astype(np.float32).astype(str).astype(float)
        return name, "numbers", cells.tolist()

    values = [_cell(value, f"row {row}, column `{name}`", source) for row, value in enumerate(column, 1)]
    if all(isinstance(value, float | None) for value in values):
        return name, "numbers", [np.nan if value is None else value for value in values]
    return name, "texts", [repr(value).removesuffix(".0") if isinstance(value, float) else value for value in values]


def _cell(value: Any, place: str, source: str) -> float | str | None:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    match value:
        case bool() | np.bool_():
            return str(value).lower()
        case str():
            return _text(value, place, source)
        case numbers.Real() | decimal.Decimal():
            return _number(value)
        case datetime.date():
            return value.strftime("%Y-%m-%d")
        case pd.Period():
            return str(value)
    problem = f"this {type(value).__name__} is not a number, text or date"
    raise fault(place, problem, "change it, or leave the column out", source)


def from_native(value: Any) -> Any:
    match value:
        case dict():
            return {key: from_native(item) for key, item in value.items()}
        case list():
            return [from_native(item) for item in value]
        case tuple():
            frame = pd.DataFrame({position: _cells(kind, cells) for position, (_, kind, cells) in enumerate(value)})
            return frame.set_axis([name for name, _, _ in value], axis="columns")
    return value


def _cells(kind: str, cells: Any) -> Any:
    """Integers and switches get a nullable type only where some are missing."""
    if kind == "numbers":
        return np.frombuffer(cells)
    if kind == "texts":
        return pd.Series(cells, dtype=None if any(cells) else object)
    if None in cells:
        return pd.array(cells, dtype="Int64" if kind == "integers" else "boolean")
    return np.array(cells, dtype=np.int64 if kind == "integers" else bool)
