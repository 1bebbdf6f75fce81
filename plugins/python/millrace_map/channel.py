"""Messages to and from the worker: two 32-bit lengths, a head in JSON, and a body."""

from __future__ import annotations

import json
import struct
import threading
from typing import Any, BinaryIO

LENGTHS = struct.Struct("<II")


class Unfit(Exception):
    """The function does not fit the stage, so no further delivery would help."""


class Channel:
    def __init__(self, source: BinaryIO, target: BinaryIO) -> None:
        self.input, self.output = source, target
        # The function may read its input in one thread while it yields in another.
        self.writing = threading.Lock()

    def receive(self) -> tuple[dict[str, Any], bytes]:
        """Ends the process when the worker hangs up."""
        lengths = self.input.read(LENGTHS.size)
        if len(lengths) < LENGTHS.size:
            raise SystemExit(0)
        head_length, body_length = LENGTHS.unpack(lengths)
        return json.loads(self.input.read(head_length)), self.input.read(body_length)

    def send(self, head: dict[str, Any], body: Any = b"") -> None:
        text = json.dumps(head).encode()
        with self.writing:
            self.output.write(LENGTHS.pack(len(text), len(body)) + text)
            self.output.write(body)
            self.output.flush()
