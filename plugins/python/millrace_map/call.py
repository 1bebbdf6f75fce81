"""One call of the function."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd  # type: ignore[import-untyped]

from .channel import Channel, Unfit
from .function import Function
from .reading import floated, frame_of
from .sql_types import Field
from .writing import messages_of


def call(function: Function, fields: list[Field] | None, channel: Channel) -> None:
    unreadable: list[Exception] = []
    integers: set[str] = set()

    def frames() -> Iterator[Any]:
        while True:
            channel.send({"type": "next"})
            head, body = channel.receive()
            if head["type"] == "end":
                return
            try:
                frame = frame_of(head["fields"], body)
            except Exception as error:
                unreadable.append(error)
                raise
            integers.update(floated(head["fields"], frame))
            yield frame

    given = frames()
    try:
        results = function(given)
        if isinstance(results, pd.DataFrame):
            results = [results]
        if not isinstance(results, Iterable):
            raise Unfit(f"the function returned {type(results).__name__}. It must yield DataFrames")
        for result in results:
            if not isinstance(result, pd.DataFrame):
                raise Unfit(f"the function yielded a {type(result).__name__}. It must yield DataFrames")
            for found, body in messages_of(result, fields, integers):
                channel.send({"type": "frame"} if fields else {"type": "frame", "fields": found}, body)
    finally:
        # A function that catches everything must not make records vanish that it was never given.
        if unreadable:
            raise unreadable[0]
