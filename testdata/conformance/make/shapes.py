"""Small generated meshes, one for each kind of topology."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

Point = tuple[float, ...]


@dataclass
class Shape:
    points: list[Point]
    faces: list[list[int]]

    def plus(self, other: "Shape") -> "Shape":
        faces = [[v + len(self.points) for v in face] for face in other.faces]
        return Shape(self.points + other.points, self.faces + faces)

    def beside(self, other: "Shape") -> "Shape":
        shift = max(point[0] for point in self.points) + 4
        return self.plus(Shape([(x + shift, y, z) for x, y, z in other.points], other.faces))

    def moved(self, dx: float, dy: float) -> "Shape":
        return Shape([(x + dx, y + dy, z) for x, y, z in self.points], self.faces)

    def triangulated(self) -> "Shape":
        """Cuts each quad along a random diagonal, so that valences vary."""
        rng, triangles = random.Random(1), []
        for quad in self.faces:
            a, b, c, d = quad if rng.random() < 0.7 else quad[1:] + quad[:1]
            triangles += [[a, b, c], [a, c, d]]
        return Shape(self.points, triangles)

    def flipped(self, tries: int) -> "Shape":
        """Turns random edges of a mesh of triangles, so that valences vary widely."""
        rng = random.Random(4)
        apex = {(face[k - 2], face[k - 1]): face[k] for face in self.faces for k in range(3)}
        for _ in range(tries):
            a, b = rng.choice(list(apex))
            c, d = apex[a, b], apex.get((b, a))
            if d is not None and (c, d) not in apex and (d, c) not in apex:
                del apex[a, b], apex[b, a]
                apex |= {(a, d): c, (d, c): a, (c, a): d, (b, c): d, (c, d): b, (d, b): c}
        return Shape(self.points, [[a, b, c] for (a, b), c in apex.items() if a < min(b, c)])

    def without(self, *faces: int) -> "Shape":
        return Shape(self.points, [face for k, face in enumerate(self.faces) if k not in faces])

    def shuffled(self) -> "Shape":
        rng = random.Random(2)
        numbers = rng.sample(range(len(self.points)), len(self.points))
        turns = [(face, rng.randrange(len(face))) for face in rng.sample(self.faces, len(self.faces))]
        points = [point for _, point in sorted(zip(numbers, self.points, strict=True))]
        return Shape(points, [[numbers[v] for v in face[k:] + face[:k]] for face, k in turns])

    def off(self, spelling: str = ".4f") -> bytes:
        lines = ["OFF", f"{len(self.points)} {len(self.faces)} 0"]
        lines += [" ".join(format(x, spelling) for x in point) for point in self.points]
        lines += [" ".join(map(str, [len(face), *face])) for face in self.faces]
        return "\n".join([*lines, ""]).encode()


def lattice(rows: int, columns: int, place: Callable[[int, int], Point], wraps: int = 0) -> Shape:
    """Quads. With `wraps` 1 each row is a ring, and with 2 each column too."""
    faces = [
        [(i + di) % rows * columns + (j + dj) % columns for di, dj in ((0, 0), (1, 0), (1, 1), (0, 1))]
        for i in range(rows - (wraps < 2))
        for j in range(columns - (wraps < 1))
    ]
    return Shape([place(i, j) for i in range(rows) for j in range(columns)], faces)


def sheet(side: int) -> Shape:
    return lattice(side, side, lambda i, j: (i + 0.2 * math.sin(j * i), j + 0.1 * math.cos(i), math.sin(i + 0.7 * j)))


def torus(rows: int, columns: int) -> Shape:
    def place(i: int, j: int) -> Point:
        u, v = math.tau * i / rows, math.tau * j / columns
        radius = 2 + (0.7 + 0.1 * math.sin(u + 1)) * math.cos(v)
        return radius * math.cos(u), radius * math.sin(u), 0.7 * math.sin(v)

    return lattice(rows, columns, place, 2)


def ring(count: int, radius: float, z: float) -> list[Point]:
    return [(radius * math.cos(math.tau * k / count), radius * math.sin(math.tau * k / count), z) for k in range(count)]


def sphere(rows: int, columns: int) -> Shape:
    angles = [math.pi * (i + 1) / (rows + 1) for i in range(rows)]
    belt = lattice(rows, columns, lambda i, j: ring(columns, math.sin(angles[i]), math.cos(angles[i]))[j], 1)
    top, last = rows * columns, (rows - 1) * columns
    caps = [[top, j, (j + 1) % columns] for j in range(columns)]
    caps += [[top + 1, last + (j + 1) % columns, last + j] for j in range(columns)]
    return Shape([*belt.points, (0, 0, 1), (0, 0, -1)], belt.triangulated().faces + caps)


def two_handles() -> Shape:
    both = torus(6, 5).beside(torus(5, 4))
    a, b = both.faces[0], both.faces[40][::-1]
    tube = [[a[k - 1], a[k], b[k], b[k - 1]] for k in range(4)]
    return Shape(both.points, both.without(0, 40).faces + tube).triangulated()


def moebius() -> Shape:
    def place(i: int, j: int) -> Point:
        u, w = math.tau * i / 9, 0.5 * (j - 1)
        return (2 + w * math.cos(u / 2)) * math.cos(u), (2 + w * math.cos(u / 2)) * math.sin(u), w * math.sin(u / 2)

    band = lattice(9, 3, place)
    return Shape(band.points, [*band.faces, [24, 2, 1, 25], [25, 1, 0, 26]]).triangulated()


def prism(count: int) -> Shape:
    sides = [[k, (k + 1) % count, count + (k + 1) % count, count + k] for k in range(count)]
    caps = [list(range(count))[::-1], list(range(count, 2 * count))]
    return Shape(ring(count, 1, 0) + ring(count, 1, 2), sides + caps)


def dirty() -> Shape:
    """Fins on one edge, bow ties, flips, duplicates, degenerate faces and unused vertices."""
    base = sheet(5).triangulated()
    faces = [face[::-1] if k in (3, 4, 17) else face for k, face in enumerate(base.faces)]
    faces += [[6, 7, 25], [7, 6, 26], [6, 7, 27], [12, 28, 29], [18, 29, 30], [24, 25, 30]]
    faces += [faces[0], faces[9][::-1], faces[9], [1, 1, 2], [3, 3, 3], [2, 8, 2, 9], [1, 2, 2]]
    return Shape(base.points + ring(9, 2, 3), faces)


TETRAHEDRON = Shape([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)], [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
HOLES = torus(12, 9).without(3, 30, 31, 77).triangulated()
TOPOLOGIES = {
    "empty": Shape([], []),
    "triangle": Shape(ring(3, 1, 0), [[0, 1, 2]]),
    "tetrahedron": TETRAHEDRON,
    "disc": sheet(6).triangulated(),
    "sphere": sphere(6, 8),
    "two-handles": two_handles(),
    "holes": HOLES,
    "components": sphere(2, 5).beside(sheet(3).triangulated()).beside(TETRAHEDRON).beside(TETRAHEDRON),
    "high-valence": sphere(1, 40),
    "moebius": moebius(),
    "polygons": prism(7).beside(torus(5, 4)).beside(TETRAHEDRON),
    "dirty": dirty(),
    "cloud": Shape(sheet(6).points + ring(2, 0, 0), []),
}
