"""From the DataFrames that the function yields to Arrow."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd  # type: ignore[import-untyped]
import pyarrow as pa  # type: ignore[import-untyped]

from .channel import Unfit
from .sql_types import Field, Type, arrow_schema, arrow_type
from .values import FLOAT_LIMIT, fit

# Of one message, so that a large frame reaches the next stage as batches of the usual size.
MAX_ROWS, MAX_VALUES, MAX_BYTES = 32_768, 1_000_000, 4_000_000
MAX_PRECISION = 38

# The kinds of dtype that Arrow converts a column at a time, refusing what does not fit.
AT_ONCE = {
    "boolean": "b",
    "integer": "iuf",
    "float": "iuf",
    "double": "iuf",
    "timestamp": "M",
    "timestamp_ntz": "M",
    "duration": "m",
}

# By what `infer_dtype` calls them. Whatever else is sent as JSON.
FOUND: dict[str, Type] = {
    "boolean": {"kind": "boolean"},
    "integer": {"kind": "integer", "bits": 64},
    "floating": {"kind": "double"},
    "mixed-integer-float": {"kind": "double"},
    "string": {"kind": "string"},
    "bytes": {"kind": "binary"},
    "timedelta": {"kind": "duration", "from": "DAY", "to": "SECOND"},
    "timedelta64": {"kind": "duration", "from": "DAY", "to": "SECOND"},
}


def messages_of(frame: Any, schema: list[Field] | None, integers: set[str]) -> Iterator[tuple[list[Field], Any]]:
    """Without a schema, the columns in `integers` become integers again if they still can."""
    # A frame without rows often has no columns, or columns of no type.
    if len(frame) == 0:
        return
    columns = columns_of(frame, schema)
    fields = schema or [{"name": name, "type": type_found(one, name in integers)} for name, one in columns.items()]
    step = max(1, min(MAX_ROWS, MAX_VALUES // len(fields)))
    for start in range(0, len(frame), step):
        arrays = [array_of(columns[field["name"]].iloc[start : start + step], field) for field in fields]
        for batch in within_size(pa.RecordBatch.from_arrays(arrays, schema=arrow_schema(fields))):
            yield fields, batch.serialize()


def within_size(batch: Any) -> list[Any]:
    half = batch.num_rows // 2
    if half == 0 or batch.nbytes <= MAX_BYTES:
        return [batch]
    return within_size(batch.slice(0, half)) + within_size(batch.slice(half))


def columns_of(frame: Any, schema: list[Field] | None) -> dict[str, Any]:
    wanted = [field["name"] for field in schema or []]
    # The keys of a groupby are in the index.
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    levels = [name for name in levels if not schema or name in wanted]
    if levels:
        frame = frame.reset_index(levels)
    columns: dict[str, Any] = {}
    for label, series in frame.items():
        if str(label) in columns:
            raise Unfit(f'the function yielded the column "{label}" twice')
        columns[str(label)] = series
    problems = [f'column "{name}" is missing' for name in wanted if name not in columns]
    problems += [f'column "{name}" is not in the schema' for name in columns if schema and name not in wanted]
    if problems:
        raise Unfit(f"what the function yielded does not match the schema: {', '.join(problems)}")
    if not columns:
        raise Unfit("the function yielded rows without columns")
    return columns


def array_of(series: Any, field: Field) -> Any:
    sql = field["type"]
    array = at_once(series, sql)
    if array is not None and not (field.get("notNull") and array.null_count):
        return array
    return pa.array([fit(value, field) for value in series], arrow_type(sql))


def at_once(series: Any, sql: Type) -> Any:
    """None leaves the column to be fitted value by value, which also finds the one that is wrong."""
    kind = sql["kind"]
    if kind == "string":
        if pd.api.types.infer_dtype(series) != "string":
            return None
    elif series.dtype.kind not in AT_ONCE.get(kind, ""):
        return None
    if kind == "float" and (np.abs(series) > FLOAT_LIMIT).any():
        return None
    try:
        array = pa.array(series, from_pandas=True)
        if kind == "timestamp_ntz" and getattr(array.type, "tz", None):
            return None
        array = array.cast(arrow_type(sql))
    except (pa.ArrowException, UnicodeError):
        return None
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def type_found(series: Any, was_integer: bool) -> Type:
    if was_integer and series.dtype.kind == "f" and at_once(series, FOUND["integer"]) is not None:
        return FOUND["integer"]
    if isinstance(series.dtype, pd.CategoricalDtype):
        series = series.astype(object)
    found = pd.api.types.infer_dtype(series)
    if found in FOUND:
        return {"kind": "float"} if series.dtype == np.float32 else FOUND[found]
    values = series.dropna()
    if found == "date" and not any(isinstance(value, dt.datetime) for value in values):
        return {"kind": "date"}
    if found in ("date", "datetime", "datetime64"):
        has_zone = any(getattr(value, "tzinfo", None) for value in (values[:1] if found == "datetime64" else values))
        return {"kind": "timestamp" if has_zone else "timestamp_ntz"}
    if found == "decimal" and all(value.is_finite() for value in values):
        whole = max([1, *(value.adjusted() + 1 for value in values)])
        scale = max([0, *(-value.as_tuple().exponent for value in values)])
        if whole + scale <= MAX_PRECISION:
            return {"kind": "decimal", "precision": MAX_PRECISION, "scale": scale}
    if len(values) > 0 and all(type(value) is pd.DateOffset for value in values):
        return {"kind": "months", "from": "YEAR", "to": "MONTH"}
    return {"kind": "json"}
