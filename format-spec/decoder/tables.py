"""The element types, scales and tables of a scene (scene.md)."""

import math
from dataclasses import dataclass

from entropy import Bytes, wrap
from errors import require, support
from reals import pack, value

SHAPES = [("SCALAR", 1, 1), ("VEC2", 1, 2), ("VEC3", 1, 3), ("VEC4", 1, 4)]
SHAPES += [("MAT2", 2, 2), ("MAT3", 3, 3), ("MAT4", 4, 4)]
U32, F32 = 5, 6


class ElementType:
    def __init__(self, byte: int) -> None:
        self.component, shape, self.is_aligned = byte % 8, byte // 8 % 8, byte >= 64
        require(self.component < 7 and shape < 7 and byte < 128, "an element type is unknown")
        self.name, self.columns, self.rows = SHAPES[shape]
        self.width = self.columns * self.rows

    def pack(self, words: list[int]) -> bytes:
        size, out = [1, 1, 2, 2, 4, 4, 4][self.component], bytearray()
        for count, word in enumerate(words, 1):
            out += (word % 256**size).to_bytes(size, "little")
            if count % self.rows == 0 and (self.columns > 1 or self.is_aligned):
                out += bytes(-len(out) % 4)
        return bytes(out)

    def number(self, word: int) -> float:
        if self.component == F32:
            return value(word, 32)
        return word % (1 << 32) if self.component == U32 else wrap(word, 32)


@dataclass
class Table:
    type: ElementType
    words: list[int]


class Scale:
    def __init__(self, fields: Bytes, element: ElementType) -> None:
        self.kind, self.factor, self.anchor = fields.byte(), 256.0, [0.0] * 3
        support(self.kind <= 2 or 8 <= self.kind <= 15, f"a scale of kind {self.kind}")
        if self.kind not in (0, 2):
            short = int.from_bytes(fields.take(2), "big")
            require(0x0080 <= short <= 0x7F7F, "a step is not a positive number")
            self.factor = value(short << 16, 32)
        for axis in range(3):
            if self.kind >= 8 and self.kind >> axis & 1:
                self.anchor[axis] = value(int.from_bytes(fields.take(4), "big"), 32)
        require(all(map(math.isfinite, self.anchor)), "an anchor is not finite")
        fits = self.kind <= 1 or element.width == (4 if self.kind == 2 else 3)
        require(fits and (self.kind == 0 or element.component == F32), "a scale does not fit its table")

    def words(self, cells: list[int]) -> list[int]:
        cells = [wrap(cell, 32) for cell in cells]
        if self.kind == 0:
            return cells
        if self.kind >= 8:
            return [pack(self.anchor[at % 3] + cell * self.factor, 32) for at, cell in enumerate(cells)]
        if self.kind == 2:
            cells[::4] = [wrap(256 - sum(cells[at : at + 4]), 32) for at in range(0, len(cells), 4)]
        return [pack(cell / self.factor, 32) for cell in cells]
