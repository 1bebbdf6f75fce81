"""Fits single values to a type. Arrow would cut some short, and would not say which it refuses."""

from __future__ import annotations

import base64
import datetime as dt
import decimal
import json
import math
import reprlib
from collections.abc import Mapping
from typing import Any, Callable

import numpy as np
import pandas as pd  # type: ignore[import-untyped]

from .sql_types import Field, Type, type_name

LISTS = (list, tuple, set, np.ndarray)
FLOAT_LIMIT = float(np.finfo(np.float32).max)
EXACT = decimal.Context(prec=decimal.MAX_PREC, rounding=decimal.ROUND_HALF_UP)


class SchemaMismatch(Exception):
    """A value does not fit its column."""

    __module__ = "builtins"


def is_null(value: Any) -> bool:
    return bool(pd.api.types.is_scalar(value) and pd.isna(value))


def fit(value: Any, field: Field) -> Any:
    name, sql = field["name"], field["type"]
    if is_null(value):
        if field.get("notNull"):
            raise SchemaMismatch(f'column "{name}" is NOT NULL, but has no value')
        return None
    value = plain(value)
    try:
        fitted = FITTERS[sql["kind"]](value, sql, name)
        problem = f"({type(value).__name__}) is not of the type"
    except ArithmeticError:
        fitted, problem = None, "is out of the range of"
    if fitted is None:
        raise SchemaMismatch(f'column "{name}": {reprlib.repr(value)} {problem} {type_name(sql)}')
    return fitted


def plain(value: Any) -> Any:
    if isinstance(value, np.datetime64):
        return pd.Timestamp(value)
    if isinstance(value, np.timedelta64):
        return pd.Timedelta(value)
    return value.item() if isinstance(value, np.generic) else value


def is_number(value: Any) -> bool:
    return isinstance(value, (int, float, decimal.Decimal)) and not isinstance(value, bool)


def bounded(value: int, bits: int) -> int:
    if not -(2 ** (bits - 1)) <= value < 2 ** (bits - 1):
        raise OverflowError
    return value


def as_integer(value: Any, sql: Type, _: str) -> Any:
    return bounded(int(value), sql["bits"]) if is_number(value) and value == int(value) else None


def as_float(value: Any, sql: Type, _: str) -> Any:
    if not is_number(value):
        return None
    if sql["kind"] == "float" and FLOAT_LIMIT < abs(value) < math.inf:
        raise OverflowError
    return float(value)


def as_decimal(value: Any, sql: Type, _: str) -> Any:
    if not is_number(value):
        return None
    rounded = EXACT.quantize(decimal.Decimal(str(value)), decimal.Decimal(1).scaleb(-sql["scale"]))
    if rounded.copy_abs() >= 10 ** (sql["precision"] - sql["scale"]):
        raise OverflowError
    return rounded


def as_string(value: Any, *_: Any) -> Any:
    # Half of a surrogate pair has no UTF-8.
    return value if isinstance(value, str) and value.encode(errors="replace").decode() == value else None


def as_date(value: Any, *_: Any) -> Any:
    if isinstance(value, dt.datetime):
        return value.date() if value.time() == dt.time() else None
    return value if isinstance(value, dt.date) else None


def as_timestamp(value: Any, sql: Type, _: str) -> Any:
    if not isinstance(value, dt.date):
        return None
    moment = value if isinstance(value, dt.datetime) else dt.datetime.combine(value, dt.time())
    return None if moment.tzinfo and sql["kind"] == "timestamp_ntz" else moment


def as_duration(value: Any, *_: Any) -> Any:
    return bounded(value // dt.timedelta(microseconds=1), 64) if isinstance(value, dt.timedelta) else None


def as_months(value: Any, *_: Any) -> Any:
    if type(value) is pd.DateOffset and value.kwds and set(value.kwds) <= {"years", "months"}:
        return bounded(value.n * (12 * value.kwds.get("years", 0) + value.kwds.get("months", 0)), 32)
    for days, months in ((365, 12), (30, 1)):
        if isinstance(value, dt.timedelta) and not value % dt.timedelta(days):
            return value.days // days * months
    return None


def as_array(value: Any, sql: Type, name: str) -> Any:
    field = {"name": name, "type": sql["item"]}
    return [fit(item, field) for item in value] if isinstance(value, LISTS) else None


def as_map(value: Any, sql: Type, name: str) -> Any:
    keys, items = {"name": name, "type": sql["key"], "notNull": True}, {"name": name, "type": sql["value"]}
    return [(fit(key, keys), fit(item, items)) for key, item in value.items()] if isinstance(value, Mapping) else None


def as_struct(value: Any, sql: Type, name: str) -> Any:
    names = [field["name"] for field in sql["fields"]]
    if isinstance(value, (list, tuple)) and len(value) == len(names):
        value = dict(zip(names, value))
    if not isinstance(value, Mapping):
        return None
    for key in value:
        if key not in names:
            raise SchemaMismatch(f'column "{name}.{key}" is not in the schema')
    return {key: fit(value.get(key), {**field, "name": f"{name}.{key}"}) for key, field in zip(names, sql["fields"])}


def as_json(value: Any, sql: Type, name: str) -> str:
    value = plain(value)
    if is_null(value) or (isinstance(value, float) and math.isinf(value)):
        return "null"
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{json.dumps(str(key))}:{as_json(item, sql, name)}" for key, item in value.items()) + "}"
    if isinstance(value, LISTS):
        return "[" + ",".join(as_json(item, sql, name) for item in value) + "]"
    if isinstance(value, decimal.Decimal) and value.is_finite():
        return format(value, "f")
    if isinstance(value, (dt.date, dt.time)):
        return json.dumps(value.isoformat().replace("+00:00", "Z"))
    if isinstance(value, dt.timedelta):
        seconds = decimal.Decimal(as_duration(value)).scaleb(-6).normalize()
        return f'"{"-" * (seconds < 0)}PT{abs(seconds):f}S"'
    if type(value) is pd.DateOffset and (months := as_months(value)) is not None:
        return f'"{"-" * (months < 0)}P{abs(months)}M"'
    if isinstance(value, (bytes, bytearray)):
        return json.dumps(base64.b64encode(value).decode())
    return json.dumps(value, default=str)


# Each gives None for a value of another type, and raises an ArithmeticError for one out of range.
FITTERS: dict[str, Callable[[Any, Type, str], Any]] = {
    "boolean": lambda value, *_: value if isinstance(value, bool) else None,
    "binary": lambda value, *_: bytes(value) if isinstance(value, (bytes, bytearray)) else None,
    "integer": as_integer,
    "float": as_float,
    "double": as_float,
    "decimal": as_decimal,
    "string": as_string,
    "date": as_date,
    "timestamp": as_timestamp,
    "timestamp_ntz": as_timestamp,
    "duration": as_duration,
    "months": as_months,
    "array": as_array,
    "map": as_map,
    "struct": as_struct,
    "json": as_json,
}
