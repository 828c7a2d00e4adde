"""A file's words as bytes, and back again with every bit as it was.

The bytes are JSON and then the columns, compressed. They can name only the classes of words, so
unlike a pickle they are safe to read from a folder that someone else made.
"""

import json
import zlib
from dataclasses import is_dataclass
from datetime import datetime
from typing import Any

import numpy as np

from sparlog._words import model
from sparlog._words.log_identity import LogIdentity
from sparlog._words.model import Lost, Reading

_CLASSES: dict[str, Any] = {
    one.__name__: one
    for one in (*vars(model).values(), LogIdentity)
    if isinstance(one, type) and is_dataclass(one)
}


def freeze(reading: Reading) -> bytes:
    columns: list[bytes] = []

    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            # The first bytes of all numbers, then the second, and so on, which compress better.
            by_byte = np.ascontiguousarray(value).view(np.uint8).reshape(-1, value.itemsize).T
            columns.append(by_byte.tobytes())
            return {"column": [value.dtype.str, len(value)]}
        if isinstance(value, tuple):
            return [plain(one) for one in value]
        if isinstance(value, datetime | Lost):
            return {type(value).__name__: str(value)}
        if is_dataclass(value):
            return {type(value).__name__: {key: plain(one) for key, one in vars(value).items()}}
        return value.item() if isinstance(value, np.generic) else value

    text = json.dumps(plain(reading)).encode()
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    return b"".join((*map(packer.compress, (text, b"\n", *columns)), packer.flush()))


def thaw(data: bytes) -> Reading | None:
    """None for bytes that are damaged."""
    try:
        text, _, columns = zlib.decompress(data).partition(b"\n")
        reading = _Thaw(columns).value(json.loads(text))
    except (zlib.error, ValueError, TypeError, KeyError):
        return None
    return reading if isinstance(reading, Reading) else None


class _Thaw:
    def __init__(self, columns: bytes) -> None:
        self._bytes = np.frombuffer(columns, np.uint8)

    def value(self, plain: Any) -> Any:
        if isinstance(plain, list):
            return tuple(map(self.value, plain))
        if not isinstance(plain, dict):
            return plain
        ((kind, content),) = plain.items()
        match kind:
            case "column":
                dtype, length = np.dtype(content[0]), content[1]
                size = dtype.itemsize * length
                own, self._bytes = self._bytes[:size], self._bytes[size:]
                return own.reshape(dtype.itemsize, length).T.flatten().view(dtype)
            case "datetime":
                return datetime.fromisoformat(content)
            case "Lost":
                return Lost(content)
        return _CLASSES[kind](**{key: self.value(one) for key, one in content.items()})
