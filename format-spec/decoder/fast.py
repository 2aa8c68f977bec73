"""The points of level fast (fast.md)."""

from collections.abc import Sequence
from itertools import product

from entropy import Bits, Bytes, huffman_list, unzigzag
from errors import require

SHAPES = [shape for shape in product(range(7), repeat=3) if 0 in shape]
Point = Sequence[int]


def points(data: bytes, parents: list[tuple[int, int, int]]) -> list[Point]:
    stream = Bytes(data)
    scales = huffman_list(stream, len(parents))
    wide = sum(scale >= 64 for scale in scales)
    shapes = huffman_list(stream, wide)
    require(len(scales) == len(parents) and len(shapes) == wide, "scales or shapes are missing")
    require(max(scales, default=0) <= 92 and max(shapes, default=0) <= 126, "an unknown scale or shape")
    fields, next_shapes = Bits(stream.rest()), iter(shapes)

    def of_length(n: int) -> int:
        return (1 << n - 1) + fields.bits(n - 1) if n > 0 else 0

    decoded: list[Point] = []
    for scale, family in zip(scales, parents, strict=True):
        if scale < 64:
            residuals = [of_length(scale >> shift & 3) for shift in (4, 2, 0)]
        else:
            m, shape = scale - 60, SHAPES[next(next_shapes)]
            residuals = [of_length(m - d) if d < 5 else fields.bits(max(m - 5, 0)) if d == 5 else 0 for d in shape]
        a, b, c = (decoded[parent] if decoded else (0, 0, 0) for parent in family)
        decoded.append([(a[k] + b[k] - c[k] + unzigzag(residuals[k])) % 2**32 for k in range(3)])
        require(max(decoded[-1]) <= 2**30, "a point is off the lattice")
    fields.finish()
    return decoded


def points_without_triangles(data: bytes, count: int) -> list[Point]:
    require(count <= 8 * len(data), "the points stream is too short")
    return points(data, [(max(v - 1, 0),) * 3 for v in range(count)])
