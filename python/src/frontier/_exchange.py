"""The private file in which arrays cross in binary. internal/files/exchange describes it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Document = dict[str, Any]

_MAGIC = b"\x93FRONTX1"
_WORD = 8


class Problem(Document):
    """The parts of a quadratic program, under the names of the arguments of `solve`."""


@dataclass(frozen=True)
class Sparse:
    """A vector by asset, as the positions and the values of the elements that are not zero."""

    positions: Floats
    values: Floats

    def dense(self, size: int) -> Floats:
        vector = np.zeros(size)
        vector[self.positions.astype(np.intp)] = self.values
        return vector


def write(path: Path, document: Document) -> None:
    """Write a document whose values are arrays, or anything that JSON holds."""
    with path.open("wb") as file:

        def place(array: Floats) -> Document:
            start = file.tell() // _WORD - 1
            file.write(np.ascontiguousarray(array, dtype=np.float64).ravel().data)
            return {"$array": [start, array.size]}

        file.write(_MAGIC)
        text = json.dumps(document, default=place, allow_nan=False).encode()
        file.write(text + np.float64(file.tell() // _WORD - 1).tobytes())


def read(path: Path) -> Document:
    """Read a result: the command's JSON, with read-only arrays for its lists of numbers and Sparse for its weights."""
    content = path.read_bytes()
    numbers = np.frombuffer(content, count=int(np.frombuffer(content[-_WORD:])[0]), offset=_WORD)

    def resolve(member: Document) -> Any:
        if isinstance(place := member.get("$array"), list):
            return numbers[place[0] : place[0] + place[1]]
        return Sparse(pairs[::2], pairs[1::2]) if isinstance(pairs := member.get("$sparse"), np.ndarray) else member

    return dict(json.loads(content[_WORD + numbers.nbytes : -_WORD], object_hook=resolve))


def write_json(path: Path, document: Document) -> None:
    """Write what the command's --json would have printed."""
    assets = np.array(document.get("assets", []), dtype=object)

    def plain(value: Floats | Sparse) -> Any:
        if isinstance(value, Sparse):
            return dict(zip(assets[value.positions.astype(np.intp)], plain(value.values), strict=True))
        return np.where(np.isfinite(value), value.astype(object), np.array(None)).tolist()

    path.write_text(json.dumps(document, default=plain))
