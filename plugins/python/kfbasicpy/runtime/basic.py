"""Runs a process function that was written for KFlow in a `raw` stage."""

from __future__ import annotations

import inspect
import logging
import os
import sys
from dataclasses import dataclass
from typing import Any

import millrace_raw
from millrace_raw import AckException, Context, DownloadError

__all__ = ["AckException", "AckProps", "BasicRuntime", "Context", "DownloadError", "ProcessFunction"]


@dataclass
class AckProps:
    manual: bool = False


class ProcessFunction:
    """A subclass may also have `open`, `finish` and `close`."""

    def process(self, event_dict: dict[str, Any], ctx: Context) -> dict[str, Any] | list[dict[str, Any]] | None:
        raise NotImplementedError(f"{type(self).__name__} needs a method process(self, event_dict, ctx)")

    def open(self, *arguments: Any) -> None:
        """Called before the first record, with nothing, with `ctx`, or with the input's schema and `ctx`."""

    def close(self, *arguments: Any) -> None:
        """Called after the last record, with nothing or with `ctx`."""


class BasicRuntime:
    def __init__(self, ack_props: AckProps | None = None) -> None:
        self._manual = ack_props is not None and ack_props.manual
        self._function: Any = None

    def add_process_function(self, function: ProcessFunction) -> None:
        if self._function is not None:
            raise ValueError("a stage runs one process function. Give each a stage of its own")
        self._function = function

    def run(self) -> None:
        function = self._function
        if function is None:
            raise ValueError("call add_process_function before run")
        logging.basicConfig(level=os.environ.get("KFLOW_RUNTIME_LOG_LEVEL", "INFO").upper(), stream=sys.stdout)

        def finish(ctx: Context) -> Any:
            output = _call(function, "finish", ctx)
            _call(function, "close", ctx)
            return output

        millrace_raw.run(
            function.process,
            manual=self._manual,
            start=lambda ctx: _call(function, "open", ctx.input_schema, ctx),
            finish=finish,
        )


def _call(function: Any, name: str, *arguments: Any) -> Any:
    """Calls the method, if there is one, with as many of the last arguments as it takes."""
    method = getattr(function, name, None)
    if method is None:
        return None
    signature = inspect.signature(method)
    for skipped in range(len(arguments)):
        try:
            signature.bind(*arguments[skipped:])
        except TypeError:
            continue
        return method(*arguments[skipped:])
    return method()
