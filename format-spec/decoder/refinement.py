"""Scales, and the refinement of cells into exact floats (numbers.md)."""

import math
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from entropy import Bytes, Models, RangeDecoder
from errors import require
from reals import pack, rounded, value

TENS = [float(10**k) for k in range(23)]


class Scale:
    def __init__(self, stream: Bytes) -> None:
        flags = stream.byte()
        self.centred, self.repeats = bool(flags & 4), bool(flags & 8)
        self.divisor = value(int.from_bytes(stream.varint().to_bytes(8, "big"), "little"), 64)
        self.patterns = stream.take(flags & 3)
        require(flags < 16 and max(self.patterns, default=0) <= 70, "a scale has unknown flags or patterns")
        require(sys.float_info.min <= self.divisor < math.inf, "a scale has a bad divisor")

    def cell(self, x: float) -> int:
        return rounded(x * self.divisor) if abs(x * self.divisor) < 2**61 else 0


@dataclass
class Ladder:
    rung: Callable[[int], float]
    nearest: Callable[[float], int]
    bits: int  # A rung is rounded to this width before it is compared.

    def ceiling(self, x: float) -> int:
        nearest = self.nearest(x)
        return nearest + (value(pack(self.rung(nearest), self.bits), self.bits) < x)

    def span(self, low: float, high: float) -> tuple[int, int]:
        return self.ceiling(low), max(self.ceiling(high) - self.ceiling(low), 0)


def floats(bits: int) -> Ladder:
    return Ladder(lambda r: value(r, bits), lambda x: pack(x, bits), 64)


def ladder_of(pattern: int, low: float, bits: int) -> Ladder:
    def over(d: float) -> Ladder:
        return Ladder(lambda r: r / d, lambda x: rounded(x * d), bits)

    if pattern <= 22:
        return over(TENS[pattern])
    if pattern <= 37:
        whole = sum(ten <= low for ten in TENS) if low >= 1 else 1 - sum(low * ten < 1 for ten in TENS)
        p = min(pattern - 22 - whole, 22)
        return over(TENS[p]) if p >= 0 else Ladder(lambda r: r * TENS[-p], lambda x: rounded(x / TENS[-p]), bits)
    return over(2.0 ** (pattern - 37)) if pattern <= 69 else floats(32)


@dataclass
class Memory:
    size: int
    place: int
    uses: int = 0


class Refinement:
    def __init__(self, coder: RangeDecoder, scale: Scale, bits: int, cells: list[int], width: int) -> None:
        self.coder, self.models = coder, Models(coder)
        self.scale, self.bits, self.cells, self.width = scale, bits, cells, width
        self.way = self.context = 0
        self.memories: dict[int, list[Memory]] = defaultdict(list)

    def ask(self, node: int) -> int:
        return self.models.bit("questions", self.context, node)

    def number(self, place: int, hint: int | None) -> int:
        c, sign_bit, sign = self.cells[place], 1 << self.bits - 1, 0
        self.context = 7 * min(place % self.width, 3) + self.way
        if hint is not None and self.scale.cell(value(hint, self.bits)) == c and self.ask(0):
            size, sign, self.way = hint & ~sign_bit, hint & sign_bit, 0
        elif memory := self.repeat(place):
            size, self.way = memory.size, 1
        else:
            size, self.way = self.fresh(abs(c))
            if self.scale.repeats:
                self.memories[abs(c)].insert(0, Memory(size, place))
        if c != 0:
            return size ^ (sign_bit if c < 0 else 0)
        return size ^ sign ^ (sign_bit if self.ask(4 if size == 0 else 3) else 0)

    def repeat(self, place: int) -> Memory | None:
        memories, column = self.memories[abs(self.cells[place])], place % self.width
        for rank, memory in enumerate(memories[:12]):
            here, there = place - column, memory.place - memory.place % self.width
            others = (k for k in range(min(self.width, 3)) if k != column)
            shared = min(sum(abs(self.cells[here + k]) == abs(self.cells[there + k]) for k in others), 2)
            kind = shared, memory.place % self.width == column, rank == len(memories) - 1
            if self.models.bit("offers", kind, min(memory.uses, 2), self.way == 1, min(rank, 2)):
                memory.place, memory.uses = place, memory.uses + 1
                memories.insert(0, memories.pop(rank))
                return memory
        return None

    def fresh(self, n: int) -> tuple[int, int]:
        divisor = self.scale.divisor
        if (n == 0 or self.scale.centred) and self.ask(2 if n == 0 else 1):
            return pack(n / divisor, self.bits), 2
        low, high = (n - 0.5) / divisor, (n + 0.5) / divisor
        if n == 0:
            k = min(self.models.number("octaves"), 255)
            low, high = high * 2.0 ** -(k + 1), high * 2.0**-k
        first_float, float_count = floats(self.bits).span(low, high)
        for rank, pattern in enumerate(self.scale.patterns):
            ladder = ladder_of(pattern, low, self.bits)
            first, count = ladder.span(low, high)
            if 0 < count < float_count and self.ask(6 + rank):
                return pack(ladder.rung(first + self.below(count)), self.bits), 3 + rank
        if float_count > 0 and self.ask(5):
            return first_float + self.below(float_count), 6
        return self.coder.raw(self.bits), 6

    def below(self, count: int) -> int:
        low_bits = max((count - 1).bit_length() - 12, 0)
        high = self.coder.digit(((count - 1) >> low_bits) + 1)
        return min(high << low_bits | self.coder.raw(low_bits), count - 1)


def refine(coder: RangeDecoder, scale: Scale, bits: int, cells: list[int], width: int, hints: list[int]) -> list[int]:
    if coder.digit(2):
        return [pack(c / scale.divisor, bits) for c in cells]
    refinement = Refinement(coder, scale, bits, cells, width)
    return [refinement.number(place, hints[place] if place < len(hints) else None) for place in range(len(cells))]
