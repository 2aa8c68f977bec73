"""What the geometry tells a band, in binary32 (bands.md, "Rules" and "Directions")."""

import math
from collections.abc import Iterable, Sequence

from reals import pack, value
from sites import Ground, Sites

Singles = list[float]


def f(x: float) -> float:
    """One operation in binary64 and then this equals that operation in binary32."""
    return value(pack(x, 32), 32)


def rounded(parts: Iterable[float]) -> Singles:
    return [f(x) for x in parts]


def minus(u: Singles, v: Singles) -> Singles:
    return rounded(x - y for x, y in zip(u, v, strict=True))


def plus(u: Singles, v: Singles) -> Singles:
    return rounded(x + y for x, y in zip(u, v, strict=True))


def times(u: Singles, factor: float) -> Singles:
    return rounded(x * factor for x in u)


def over(u: Singles, divisor: float) -> Singles:
    return rounded(x / divisor for x in u)


def dot(u: Singles, v: Singles) -> float:
    return f(f(f(u[0] * v[0]) + f(u[1] * v[1])) + f(u[2] * v[2]))


def cross(u: Singles, v: Singles) -> Singles:
    return rounded(f(u[i] * v[j]) - f(u[j] * v[i]) for i, j in ((1, 2), (2, 0), (0, 1)))


def size(v: Singles) -> float:
    return f(math.sqrt(f(dot(v, v) + 1)))


def unfolded(sites: Sites) -> list[tuple[int, int]]:
    """The weights `along` and `across` of each site."""
    if not sites.ground or sites.vertices is None or not sites.of_corner:
        return [(0, 0)] * len(sites.parents)
    points = [rounded(sites.ground.points[v]) for v in sites.vertices]

    def weights(s: int) -> tuple[int, int]:
        a, b, c, count = sites.parents[s]
        gate = minus(points[b], points[a])
        square = f(dot(gate, gate) + 0.25)

        def place(p: Singles) -> tuple[float, float]:
            t = f(dot(minus(p, points[a]), gate) / square)
            rest = minus(minus(p, points[a]), times(gate, t))
            return t, f(dot(rest, rest) + 0.25)

        (t, height), (back_t, back_height) = place(points[s]), place(points[c])
        w = max(-f(math.sqrt(f(height / f(back_height + (0 if count == 3 else square))))), -64)
        return round(max(-max(f(f(w * back_t) - t), -64), -64) * 4096), round(w * 4096)

    return [weights(s) for s in range(len(points))]


def angle(arriving: Singles, leaving: Singles, y: float) -> float:
    x = dot(arriving, leaving)
    t = f(f(abs(x) - y) / f(abs(x) + y))
    u = f(t * t)
    d = f(f(f(f(f(f(u * f(0.0505)) - f(0.1838)) * u) + f(0.6337)) * t) + 0.5)
    return f((-d if x < 0 else d) + 1)


def area(points: Sequence[Singles]) -> Singles:
    total = [0.0] * 3
    for k in range(2, len(points)):
        total = plus(total, cross(minus(points[k - 1], points[0]), minus(points[k], points[0])))
    return total


def creases(ground: Ground) -> list[int]:
    """For each corner, the crease of its edge (bulk.md)."""
    areas = [area([rounded(ground.points[ground.vertex[k]]) for k in corners]) for corners in ground.faces]
    units = [over(n, size(n)) for n, corners in zip(areas, ground.faces, strict=True) for _ in corners]
    cosines = [1 if e is None else dot(units[k], units[e]) for k, e in enumerate(ground.behind)]
    return [(cosine < f(0.999)) + (cosine < f(0.8)) for cosine in cosines]


def shares(points: list[Singles], share: int, among_triangles: bool) -> list[tuple[int, Singles]]:
    """What one face adds for each of its corners, in the order in which it does."""
    edges = [minus(after, point) for point, after in zip(points, points[1:] + points[:1], strict=True)]
    n, corners = cross(edges[0], edges[1]) if among_triangles else area(points), range(len(points))
    if share <= 2:
        return [(k, n if share == 1 else over(n, size(n))) for k in corners]
    if among_triangles:
        angles = [angle(edges[k - 1], edges[k], size(n)) for k in corners]
        return [(k, times(n, f(angles[k] / size(n)) if share == 3 else angles[k])) for k in corners]
    n = over(n, size(n)) if share == 3 else n
    pairs = [(k - 1, edges[k - 2], edges[k - 1]) for k in corners if len(points) > 1]
    return [(k, times(n, angle(arriving, leaving, size(cross(arriving, leaving))))) for k, arriving, leaving in pairs]


def normals(sites: Sites, share: int, radius: int) -> list[list[int]] | None:
    ground = sites.ground
    if not ground or share == 0:
        return None
    faces = [[rounded(ground.points[ground.vertex[k]]) for k in corners] for corners in ground.faces]
    if sites.vertices is None:
        sums = [area(points) for points in faces]
    else:
        sums, among_triangles = [[0.0] * 3 for _ in sites.parents], all(len(points) == 3 for points in faces)
        for corners, points in zip(ground.faces, faces, strict=True):
            for k, part in shares(points, share, among_triangles):
                sums[sites.of_corner[corners[k]]] = plus(sums[sites.of_corner[corners[k]]], part)
    lengths = [f(f(f(abs(x) + abs(y)) + abs(z)) + f(1e-30)) for x, y, z in sums]
    return [[round(x) for x in times(over(v, length), f(radius))] for v, length in zip(sums, lengths, strict=True)]
