"""Loads the function, and calls it as often as the worker asks."""

from __future__ import annotations

import importlib.util
import json
import os
import sys
import traceback
import zipfile
from typing import Any

from .channel import Channel, Unfit

MAX_ERROR_LENGTH = 15_000


def main(channel: Channel) -> None:
    start, _ = channel.receive()
    try:
        add_zips(sys.argv[1:], start["addresses"])
        missing = [name for name in ("pandas", "pyarrow") if importlib.util.find_spec(name) is None]
        if missing:
            channel.send({"type": "missing", "packages": missing})
        else:
            serve(channel, start)
    except Exception as error:  # noqa: BLE001
        channel.send(report(error, "the function can't be loaded: "))
    channel.receive()


def add_zips(paths: list[str], addresses: list[str]) -> None:
    """They are unpacked, since compiled modules can't be imported from a zip file."""
    folders = [os.path.splitext(path)[0] for path in paths]
    for path, folder, address in zip(paths, folders, addresses):
        try:
            with zipfile.ZipFile(path) as archive:
                archive.extractall(folder)
        except zipfile.BadZipFile:
            raise Unfit(f"{address} of extraResources is not a zip file") from None
    sys.path[:0] = folders


def serve(channel: Channel, start: dict[str, Any]) -> None:
    # These need pandas.
    from .call import call
    from .function import load

    function = load(start["fn"], start.get("name"), json.loads(start["meta"]))
    channel.send({"type": "ready"})
    while True:
        channel.receive()
        try:
            call(function, start.get("fields"), channel)
            channel.send({"type": "done"})
        except Exception as error:  # noqa: BLE001
            channel.send(report(error))


def report(error: Exception, prefix: str = "") -> dict[str, Any]:
    if isinstance(error, Unfit):
        return {"type": "error", "error": str(error), "ack": False, "isFatal": True}
    trace, own = error.__traceback__, os.path.dirname(__file__)
    while trace and trace.tb_frame.f_code.co_filename.startswith(own):
        trace = trace.tb_next
    text = "".join(traceback.format_exception(type(error), error, trace))
    if len(text) > MAX_ERROR_LENGTH:
        text = f"{text[: MAX_ERROR_LENGTH // 2]}\n...\n{text[-MAX_ERROR_LENGTH // 2 :]}"
    should_ack = getattr(error, "should_ack", None)
    ack = bool(should_ack() if callable(should_ack) else should_ack)
    return {"type": "error", "error": prefix + text, "ack": ack, "isFatal": False}


with open(os.environ["MILLRACE_CHANNEL_IN"], "rb") as source, open(os.environ["MILLRACE_CHANNEL_OUT"], "wb") as target:
    main(Channel(source, target))
