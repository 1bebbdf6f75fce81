"""The worker's SQL types, and the Arrow type of each."""

from __future__ import annotations

from typing import Any

import pyarrow as pa  # type: ignore[import-untyped]

Type = dict[str, Any]
Field = dict[str, Any]

INTEGERS = {8: "TINYINT", 16: "SMALLINT", 32: "INT", 64: "BIGINT"}
SIMPLE = {
    "boolean": pa.bool_(),
    "float": pa.float32(),
    "double": pa.float64(),
    "string": pa.string(),
    "json": pa.string(),
    "binary": pa.binary(),
    "date": pa.date32(),
    "timestamp": pa.timestamp("us", "UTC"),
    "timestamp_ntz": pa.timestamp("us"),
    "duration": pa.duration("us"),
    "months": pa.int32(),
}


def arrow_type(sql: Type) -> Any:
    kind = sql["kind"]
    if kind == "integer":
        return pa.type_for_alias(f"int{sql['bits']}")
    if kind == "decimal":
        return pa.decimal128(sql["precision"], sql["scale"])
    if kind == "array":
        return pa.list_(arrow_type(sql["item"]))
    if kind == "map":
        return pa.map_(arrow_type(sql["key"]), arrow_type(sql["value"]))
    if kind == "struct":
        return pa.struct(list(arrow_schema(sql["fields"])))
    return SIMPLE[kind]


def arrow_schema(fields: list[Field]) -> Any:
    return pa.schema([(field["name"], arrow_type(field["type"])) for field in fields])


def type_name(sql: Type) -> str:
    kind: str = sql["kind"]
    if kind == "integer":
        return INTEGERS[sql["bits"]]
    if kind == "decimal":
        return f"DECIMAL({sql['precision']},{sql['scale']})"
    if kind in ("months", "duration"):
        return "INTERVAL " + " TO ".join(dict.fromkeys([sql["from"], sql["to"]]))
    return kind.upper()
