"""Rows of integers, predicted along a walk (attributes.md, "Cells")."""

import math
from dataclasses import dataclass

from entropy import Models, RangeDecoder, wrap
from reals import ZERO, Vector, cross, divide, dot, minus, pack, plus, rounded, times, unit, value, vector
from surface import Surface
from walks import Site, Walk


@dataclass
class Direction:
    """The first three cells of a row have this length (plan 1), or their sizes this sum (plans 3 and 4)."""

    size: float
    is_length: bool

    def scaled(self, n: Vector) -> Vector:
        if self.is_length:
            return times(n, self.size)
        total = abs(n[0]) + abs(n[1]) + abs(n[2])
        return times(n, self.size / total) if total > 0 else n

    def rest(self, x: float, y: float) -> float:
        if self.is_length:
            return math.sqrt(min(max(self.size * self.size - x * x - y * y, 0), 1e38))
        return self.size - abs(x) - abs(y)


def beside(a: Vector, b: Vector, p: Vector) -> tuple[float, float]:
    e, o = minus(b, a), minus(p, a)
    n = cross(e, o)
    return divide(dot(e, o), dot(e, e)), divide(math.sqrt(dot(n, n)), dot(e, e))


def angle(c: float) -> float:
    x = abs(c)
    t = math.sqrt(abs(1 - x)) * (1.5707288 + x * (-0.2121144 + x * (0.074261 - x * 0.0187293)))
    return math.pi - t if c < 0 else t


def share(surface: Surface, k: int, weighting: int) -> Vector:
    """What a corner adds to the normal of its site."""
    o, p = minus(surface.at(surface.next[k]), surface.at(k)), minus(surface.at(surface.prev[k]), surface.at(k))
    q = dot(o, o) * dot(p, p)
    if weighting == 4:
        return times(cross(o, p), divide(1, q))
    area = surface.areas[surface.face[k]]
    normal = unit(area) if weighting in (1, 2) else area
    return times(normal, angle(divide(dot(o, p), math.sqrt(q)))) if weighting >= 2 else normal


def geometry_normal(surface: Surface, domain: str, site: Site, weighting: int) -> Vector:
    total = surface.areas[site.met] if domain == "face" else ZERO
    for k in site.corners:
        part = share(surface, k, weighting)
        if math.isfinite(part[0] + part[1] + part[2]):
            total = plus(total, part)
    return unit(total)


class Cells:
    """Reads `rows`, one for each site. `normals` has those of the geometry, or none."""

    def __init__(self, coder: RangeDecoder, walk: Walk, width: int, direction: Direction | None = None) -> None:
        self.models, self.walk, self.width = Models(coder), walk, width
        self.rows: list[list[int]] = []
        self.normals: list[Vector] = []
        if not walk.sites:
            return
        self.rule, weighting = coder.digit(4), coder.digit(6)
        flipped, chained, flat, _blended = (coder.digit(2) for _ in range(4))
        if weighting < 5 and walk.surface and direction:
            normals = (geometry_normal(walk.surface, walk.domain, site, weighting) for site in walk.sites)
            self.normals = [times(normal, -1.0 if flipped else 1.0) for normal in normals]

        self.sizes = [[0] * width for _ in walk.sites]
        self.repeated: set[int] = set()
        self.turns = 0
        for s, site in enumerate(walk.sites):
            self.s, self.surprise = s, 0
            self.a = max(s - 1, 0) if site.a is None else site.a
            self.b = self.a if site.b is None else site.b
            if flat and s > 0 and (copy := self.repeat()):
                self.rows.append(copy)
                self.repeated.add(s)
                self.sizes[s] = self.sizes[self.a]
                continue
            guess, carry = self.predict(site), 0
            row = self.read_direction(direction, guess) if direction else []
            for k in range(len(row), width):
                row.append(self.error(k, guess[k] + carry))
                carry = row[k] - guess[k] if chained and k < 2 else 0
            self.rows.append(row)

    def repeat(self) -> list[int] | None:
        a, b = self.rows[self.a], self.rows[self.b]
        kind = 2 + (a == b) if self.a != self.b else int(self.a + 1 == self.s)
        context = "repeat", self.a in self.repeated, self.b in self.repeated, kind
        if self.models.bit(context, 0):
            return a
        return b if a != b and self.models.bit(context, 1) else None

    def error(self, k: int, guess: int) -> int:
        sizes = self.sizes
        expected = (3 * (sizes[self.a][k] + sizes[self.b][k]) + 2 * sizes[max(self.s - 1, 0)][k]) // 8
        n = expected.bit_length()
        level = n if n < 2 else 2 * n - 2 + (expected >> (n - 2) & 1)
        group = level if level < 20 else 18 + level % 2
        e = self.models.residual(max(level // 2 - 4, 1), "error", min(k, 3), group, self.surprise)
        size = 16 * min(abs(e), 2**56)
        sizes[self.s][k] = (size + expected) // 2
        self.surprise = 1 if size == 0 else 2 if size <= expected else 3 + (e < 0)
        return wrap(guess + e)

    def weights(self, site: Site) -> tuple[float, float]:
        if self.rule == 0:
            return 0.0, 0.0
        if self.rule == 1 or site.c is None:
            return 0.5, 0.0
        if self.rule == 3 and self.walk.surface:
            a, b, c, x = (self.walk.surface.at(self.walk.sites[s].met) for s in (self.a, self.b, site.c, self.s))
            (x1, x2), (c1, c2) = beside(a, b, x), beside(a, b, c)
            ratio = divide(x2, c2)
            if abs(x1 + ratio * c1) < 64 and abs(ratio) < 64:
                return x1 + ratio * c1, -ratio
        return 0.0 if site.in_line else 1.0, -1.0

    def predict(self, site: Site) -> list[int]:
        if self.s == 0:
            return [0] * self.width
        u, v = self.weights(site)
        parents = (self.rows[s] for s in (self.a, self.b, self.a if site.c is None else site.c))
        return [wrap(a + rounded(u * wrap(b - a) + v * wrap(c - a))) for a, b, c in zip(*parents, strict=True)]

    def read_direction(self, direction: Direction, guess: list[int]) -> list[int]:
        n = self.normals[self.s] if self.normals and self.normals[self.s] != ZERO else unit(vector(guess))
        e = direction.scaled(vector([value(pack(x, 32), 32) for x in n]))
        major = max(range(3), key=lambda k: abs(e[k]))
        i, j = (major + 1) % 3, (major + 2) % 3
        row = [-1 if x < 0 else 1 for x in e]  # Each sign is multiplied by its size below.
        row[i] = wrap(row[i] * self.error(0, rounded(abs(e[i]))))
        row[j] = wrap(row[j] * self.error(1, rounded(abs(e[j]))))
        as_expected = direction.is_length and row[i] == rounded(e[i]) and row[j] == rounded(e[j])
        size = rounded(abs(e[major]) if as_expected else direction.rest(float(row[i]), float(row[j])))
        flip = self.models.bit("flips", self.turns)
        self.turns = (2 * self.turns + flip) % 4
        if direction.is_length:
            size = self.error(2, size)
        row[major] = wrap(row[major] * (-size if flip else size))
        return row
