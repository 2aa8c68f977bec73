"""IEEE 754 arithmetic where Python's differs (numbers.md), and vectors (attributes.md)."""

import math
import struct
from collections.abc import Sequence

Vector = tuple[float, float, float]
ZERO: Vector = (0.0, 0.0, 0.0)


def divide(a: float, b: float) -> float:
    return a / b if b != 0 else a * math.copysign(math.inf, b)


def rounded(x: float) -> int:
    if math.isnan(x):
        return 0
    return int(min(max(x + math.copysign(0.5, x), -(2**63)), 2**63 - 1))


def pack(x: float, bits: int) -> int:
    try:
        return int.from_bytes(struct.pack("<f" if bits == 32 else "<d", x), "little")
    except OverflowError:
        return pack(x * math.inf, bits)


def value(pattern: int, bits: int) -> float:
    return float(struct.unpack("<f" if bits == 32 else "<d", (pattern % 2**bits).to_bytes(bits // 8, "little"))[0])


def vector(parts: Sequence[float]) -> Vector:
    return float(parts[0]), float(parts[1]), float(parts[2])


def plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def times(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - b[1] * a[2], a[2] * b[0] - b[2] * a[0], a[0] * b[1] - b[0] * a[1]


def unit(a: Vector) -> Vector:
    n = math.sqrt(dot(a, a))
    return (a[0] / n, a[1] / n, a[2] / n) if 0 < n < math.inf else ZERO
