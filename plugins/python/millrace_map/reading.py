"""From Arrow to the DataFrames that the function is given."""

from __future__ import annotations

import json
from typing import Any

import pandas as pd  # type: ignore[import-untyped]
import pyarrow as pa  # type: ignore[import-untyped]

from .sql_types import Field, Type, arrow_schema

OBJECTS = ("array", "map", "struct", "json", "months")


def frame_of(fields: list[Field], message: bytes) -> Any:
    batch = pa.ipc.read_record_batch(pa.py_buffer(message), arrow_schema(fields))
    columns = {field["name"]: series_of(array, field["type"]) for field, array in zip(fields, batch.columns)}
    # Arrow's memory is read-only, and functions change their frames in place.
    return pd.DataFrame(columns, index=pd.RangeIndex(batch.num_rows), copy=True)


def series_of(array: Any, sql: Type) -> Any:
    if sql["kind"] in OBJECTS:
        return pd.Series([python_value(value, sql) for value in array.to_pylist()], dtype=object)
    if sql["kind"] != "integer":
        return array.to_pandas()
    try:
        # Functions expect NaN for a gap, as read_csv gives it. In a narrow type, arithmetic would silently wrap around.
        return array.cast(pa.float64() if array.null_count else pa.int64()).to_pandas()
    except pa.ArrowInvalid:
        # As floats they would lose digits.
        return array.to_pandas(types_mapper=lambda _: pd.Int64Dtype())


def floated(fields: list[Field], frame: Any) -> set[str]:
    """The columns of integers that have become floats."""
    return {one["name"] for one in fields if one["type"]["kind"] == "integer" and frame[one["name"]].dtype.kind == "f"}


def python_value(value: Any, sql: Type) -> Any:
    kind = sql["kind"]
    if value is None:
        return None
    if kind == "array":
        return [python_value(item, sql["item"]) for item in value]
    if kind == "map":
        return {python_value(key, sql["key"]): python_value(item, sql["value"]) for key, item in value}
    if kind == "struct":
        return {field["name"]: python_value(value[field["name"]], field["type"]) for field in sql["fields"]}
    if kind == "months":
        return pd.DateOffset(months=value)
    return json.loads(value) if kind == "json" else value
