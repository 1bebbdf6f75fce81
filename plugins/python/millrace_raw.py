"""Runs a function on each record of a `raw` stage. docs/pipeline-raw.md has the protocol that it speaks."""

from __future__ import annotations

import base64
import contextlib
import datetime
import decimal
import json
import os
import shutil
import threading
import time
import traceback
import uuid
from collections.abc import Iterable, Mapping
from typing import IO, Any, Callable

PROTOCOL = 1


class AckException(Exception):
    """By default its record is done with, and is shown as JSON. That of any other exception is delivered again."""

    def should_ack(self) -> bool:
        return True

    def payload_as_json(self) -> bool:
        return True


class DownloadError(Exception):
    """The record's object could not be downloaded."""


class Context:
    """What a function knows of its stage, and of the record in hand."""

    def __init__(self, opening: dict[str, Any], channel: _Channel, files: _Files) -> None:
        self.stage: str = opening["stage"]
        self.instance: int = opening["instance"]
        self.meta: dict[str, Any] = opening["meta"]
        self.input_schema: Any = opening["inputSchema"]
        self.schema: Any = opening["schema"]
        self.attempt = 0
        self.file: str | None = None
        self._side_outs: dict[str, Any] = opening["sideOuts"]
        self._channel = channel
        self._files = files
        self._acknowledges = False

    @property
    def downloader_local_object_url(self) -> str | None:
        return self.file

    def request_ack(self) -> None:
        """When this call returns, its record and all before it are acknowledged, and their output is passed on."""
        self._acknowledges = True

    def to_side_stream(self, side_out: str, record: Any) -> None:
        """Sends the record at once, whatever becomes of the call."""
        self._side_schema(side_out)
        self._channel.send({"type": "side", "to": side_out, "value": record})

    def get_new_record(self, side_out: str) -> dict[str, Any]:
        """A record for the side output, with the fields of its schema that have no default."""
        fields = (self._side_schema(side_out) or {}).get("fields", [])
        return {field["name"]: None for field in fields if "default" not in field}

    def flush(self, *paths: str | os.PathLike[str]) -> None:
        """Deletes these files or, with none, all that have been downloaded."""
        for path in paths or list(self._files.folders):
            self._files.delete(os.fspath(path))

    def _side_schema(self, side_out: str) -> Any:
        if side_out not in self._side_outs:
            raise ValueError(f'the stage has no side output "{side_out}" in its sideOuts')
        return self._side_outs[side_out]


def run(
    process: Callable[[Any, Context], Any],
    *,
    manual: bool = False,
    start: Callable[[Context], object] | None = None,
    finish: Callable[[Context], Any] | None = None,
) -> None:
    """Calls `process` with each record until there are no more. It and `finish` return a record, several or None."""
    if "MILLRACE_CHANNEL_IN" not in os.environ:
        raise RuntimeError("this program must be started by a raw stage of a Millrace pipeline")
    with open(os.environ["MILLRACE_CHANNEL_IN"], "rb") as source, open(os.environ["MILLRACE_CHANNEL_OUT"], "wb") as to:
        channel, files = _Channel(to), _Files(os.environ["MILLRACE_DOWNLOAD_DIR"])
        ctx = Context(json.loads(source.readline()), channel, files)
        # The stage hears nothing before `ready`, so side records of `start` wait for it.
        with channel.after({"type": "ready", "protocol": PROTOCOL, "longRunning": _is_on("LONG_RUNNING_PROCESSING")}):
            if start:
                start(ctx)
        # It reads on after the end, because a container that ends at once may lose its last reply.
        for line in source:
            message = json.loads(line)
            ctx._acknowledges, ctx.file = not manual, None
            if message["type"] == "file":
                files.append(message["path"], base64.b64decode(message["data"]))
            elif message["type"] == "record":
                _answer(process, message, ctx, keeps_file=manual)
            elif message["type"] == "end":
                output = _records(finish(ctx) if finish else None)
                channel.send({"type": "done", "output": output, "ack": ctx._acknowledges})


def _answer(process: Callable[[Any, Context], Any], message: dict[str, Any], ctx: Context, *, keeps_file: bool) -> None:
    started = time.perf_counter()
    ctx.attempt = message["attempt"]

    def reply(**fields: Any) -> bytes:
        return _encode({"id": message["id"], "ms": round((time.perf_counter() - started) * 1000, 3), **fields})

    try:
        ctx.file = ctx._files.complete(message)
        output = _records(process(_typed(message["value"], ctx.input_schema, {}), ctx))
        line = reply(type="result", output=output, ack=ctx._acknowledges)
    except Exception as error:  # noqa: BLE001 (whatever a function raises is an error record)
        ack, as_json = (error.should_ack(), error.payload_as_json()) if isinstance(error, AckException) else (0, 0)
        line = reply(type="error", error=_traceback(error), ack=bool(ack), payload="json" if as_json else "avro")
    if ctx.file is not None and not keeps_file:
        ctx._files.delete(ctx.file)
    ctx._channel.write(line)


def _traceback(error: Exception) -> str:
    """Its last line is the class and the message, even if the message has several lines or notes follow it."""
    text = "".join(traceback.format_exception(type(error), error, error.__traceback__))
    kind = type(error)
    name = kind.__qualname__ if kind.__module__ in ("builtins", "__main__") else f"{kind.__module__}.{kind.__qualname__}"
    message = " ".join(str(error).split("\n"))
    last = f"{name}: {message}\n" if message else f"{name}\n"
    return text if text.endswith(f"\n{last}") else text + last


def _is_on(setting: str) -> bool:
    return os.environ.get(f"KFLOW_{setting}", "").lower() == "true"


def _records(returned: Any) -> list[Any]:
    if returned is None:
        return []
    # Iterating over a DataFrame gives the names of its columns.
    if hasattr(returned, "columns") and hasattr(returned, "to_dict"):
        return list(returned.astype(object).where(returned.notna(), None).to_dict("records"))
    is_several = isinstance(returned, Iterable) and not isinstance(returned, (Mapping, str, bytes))
    return list(returned) if is_several else [returned]


class _Channel:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._lock = threading.Lock()
        self._early: list[bytes] | None = None

    def send(self, message: dict[str, Any]) -> None:
        self.write(_encode(message))

    def write(self, line: bytes) -> None:
        with self._lock:
            if self._early is not None:
                self._early.append(line)
                return
            self._stream.write(line)
            # If the process dies, the stage takes the first record without an answer for the cause.
            self._stream.flush()

    @contextlib.contextmanager
    def after(self, first: dict[str, Any]) -> Any:
        """What is sent inside it follows `first`, which is sent only if it ends well."""
        lines = self._early = [_encode(first)]
        yield
        self._early = None
        self.write(b"".join(lines))


class _Files:
    """The downloaded objects. Each is in a folder of its own."""

    def __init__(self, root: str) -> None:
        self._root = root
        self.folders: dict[str, str] = {}
        self._failure: str | None = None

    def append(self, name: str, data: bytes) -> None:
        path = os.path.join(self._root, name)
        try:
            if path not in self.folders:
                self.folders[path] = os.path.join(self._root, name.split("/")[0])
                os.makedirs(os.path.dirname(path), exist_ok=True)
            with open(path, "ab") as file:
                file.write(data)
        except OSError as error:
            self._failure = self._failure or str(error)

    def complete(self, record: dict[str, Any]) -> str | None:
        path = os.path.join(self._root, record["file"]) if "file" in record else None
        failure, self._failure = record.get("downloadError", self._failure), None
        if failure is None:
            return path
        if path is not None:
            self.delete(path)
        if _is_on("SKIP_DOWNLOAD_ERROR"):
            return None
        raise DownloadError(failure)

    def delete(self, path: str) -> None:
        if path in self.folders:
            shutil.rmtree(self.folders.pop(path), ignore_errors=True)
        else:
            with contextlib.suppress(FileNotFoundError):
                os.remove(path)


def _encode(message: dict[str, Any]) -> bytes:
    try:
        text = json.dumps(message, default=_plain, allow_nan=False, separators=(",", ":"))
    except ValueError:
        # JSON has no such numbers, so they travel as the texts that Python would write for them.
        text = json.dumps(json.loads(json.dumps(message, default=_plain), parse_constant=str))
    return text.encode() + b"\n"


def _plain(value: Any) -> Any:
    if isinstance(value, (bytes, bytearray, memoryview)):
        return base64.b64encode(value).decode()
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, (decimal.Decimal, uuid.UUID, os.PathLike)):
        return str(value)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a record can't hold a value of type {type(value).__name__}")


def _instant(text: str) -> datetime.datetime:
    return datetime.datetime.fromisoformat(text.replace("Z", "+00:00"))


_READERS: dict[str, Callable[[str], Any]] = {
    "bytes": base64.b64decode,
    "fixed": base64.b64decode,
    "float": float,
    "double": float,
    "decimal": decimal.Decimal,
    "date": datetime.date.fromisoformat,
    "time": datetime.time.fromisoformat,
    "timestamp": _instant,
    "local": _instant,
}


def _typed(value: Any, schema: Any, named: dict[str, Any]) -> Any:
    """Gives what JSON has no form for the Python type that Avro libraries give it."""
    if isinstance(schema, list):
        branches = [branch for branch in schema if branch != "null"]
        schema = branches[0] if len(branches) == 1 else None
    if isinstance(schema, str):
        schema = named.get(schema.rpartition(".")[2], {"type": schema})
    if schema is None:
        return value
    if "name" in schema:
        named[schema["name"].rpartition(".")[2]] = schema
    if isinstance(value, dict):
        fields = {field["name"]: field["type"] for field in schema.get("fields", [])}
        return {key: _typed(item, fields.get(key, schema.get("values")), named) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item, schema.get("items"), named) for item in value]
    kind = str(schema.get("logicalType", schema["type"])).partition("-")[0]
    if kind in _READERS and (isinstance(value, str) or (kind == "decimal" and value is not None)):
        with contextlib.suppress(ValueError, ArithmeticError):
            return _READERS[kind](str(value))
    return value
