"""The faces and positions of one chunk (pipeline.md, steps 1 to 8)."""

from collections import Counter, defaultdict

import fast
import wedges
from container import Grid, Header, Section
from cut_border import CutBorder
from entropy import Bytes, Models, RangeDecoder, rising, unzigzag
from errors import require
from fast import Point
from mesh import Mesh
from reals import pack
from refinement import refine
from sites import Ground


class SurgeryLog:
    def __init__(self, section: Section, vertices: int) -> None:
        self.vertices = vertices
        self.originals: dict[int, int] = {}
        self.flips: list[int] = []
        self.loose: list[list[int]] = []
        self.duplicates: list[tuple[int, int]] = []
        if "surgery" in section.streams:
            coder = RangeDecoder(section.stream("surgery"))
            self.read_copies(Models(coder), section)
            self.flips = rising(coder, section.faces)
            self.read_loose_faces(Models(coder), section)
            self.read_duplicates(Models(coder), section)
            coder.finish()

    def read_copies(self, models: Models, section: Section) -> None:
        last = near = 0
        for copy in rising(models.coder, section.surface_vertices):
            near = models.bit("way", near)
            last = (last + unzigzag(models.number("step")) if near else copy - models.number("distance")) % 2**32
            require(last < copy, "a copy comes before its original")
            self.originals[copy] = last

    def read_loose_faces(self, models: Models, section: Section) -> None:
        count, recent, first, corners = models.number("count"), [0] * 32, 0, 0
        require(count <= section.faces, "too many loose faces")
        for _ in range(count):
            length, face = models.number("corners"), []
            corners += length
            require(corners <= section.corners, "loose faces have too many corners")
            for k in range(length):
                if k == 0:
                    vertex = first = first + models.number("step")
                elif models.bit("is_recent", k > 1):
                    vertex = recent.pop(models.symbol(32, "place", k > 1))
                    recent.insert(0, vertex)
                else:
                    vertex = first + models.number("distance")
                    recent = [vertex, *recent[:31]]
                require(vertex < self.vertices, "a loose face uses a vertex that is not there")
                face.append(vertex)
            self.loose.append(face)

    def read_duplicates(self, models: Models, section: Section) -> None:
        count, original = models.number("count"), 0
        require(count <= section.faces, "too many duplicates")
        for _ in range(count):
            original += models.number("step")
            self.duplicates.append((original, models.bit("direction")))


def after(c: int) -> int:
    return c - c % 3 + (c + 1) % 3


def before(c: int) -> int:
    return c - c % 3 + (c + 2) % 3


def opposites(vertex: list[int]) -> dict[int, int]:
    facing = defaultdict(list)
    for c in range(len(vertex)):
        facing[vertex[after(c)], vertex[before(c)]].append(c)
    pairs = [(there, facing.get((b, a), [])) for (a, b), there in facing.items() if a != b]
    return {there[0]: back[0] for there, back in pairs if len(there) == len(back) == 1}


def facing_longest(t: int, vertex: list[int], points: list[Point]) -> int:
    """The first corner of triangle `t` that faces a longest edge."""

    def length(c: int) -> int:
        return sum((p - q) ** 2 for p, q in zip(points[vertex[after(c)]], points[vertex[before(c)]], strict=True))

    return max(range(3 * t, 3 * t + 3), key=length)


def adaptive_diagonals(data: bytes, vertex: list[int], longest: list[int]) -> dict[int, int]:
    """The opposite of each corner that faces a diagonal."""
    models, opposite = Models(RangeDecoder(data)), opposites(vertex)
    still_open = Counter(c // 3 for c in opposite)
    found, at_vertex = Counter[int](), Counter[int]()
    diagonals: dict[int, int] = {}

    def side(c: int) -> int:
        t = c // 3
        return 2 * (2 + found[t] if found[t] else still_open[t] - 1) + (c == longest[t])

    for c, o in sorted(pair for pair in opposite.items() if pair[0] < pair[1]):
        ends = vertex[after(c)], vertex[before(c)]
        if models.bit(side(c), side(o), at_vertex[ends[0]] >= 2, at_vertex[ends[1]] >= 2):
            diagonals |= {c: o, o: c}
            found.update([c // 3, o // 3])
            at_vertex.update(ends)
        still_open.subtract([c // 3, o // 3])
    models.coder.finish()
    return diagonals


def polygons(section: Section, triangles: list[list[int]], points: list[Point]) -> list[list[int]]:
    data, vertex = section.stream("polygons"), [v for triangle in triangles for v in triangle]
    longest = [facing_longest(t, vertex, points) for t in range(len(triangles))]
    if "polygons" in section.is_bulk:
        diagonals = wedges.diagonals(data, Ground(triangles, points), longest)
    else:
        diagonals = adaptive_diagonals(data, vertex, longest)
    faces, placed = [], set()
    for start in range(len(vertex)):
        c, face = start, []
        while c not in placed and before(c) not in diagonals:
            face.append(vertex[c])
            placed.add(c)
            c = after(c)
            while before(c) in diagonals:
                c = before(diagonals[before(c)])
        if face:
            faces.append(face)
    return faces


def correct(coordinates: list[int], data: bytes, bits: int) -> None:
    """Applies the exceptions stream."""
    models, following = Models(RangeDecoder(data)), 0

    def rank(pattern: int) -> int:
        """This is its own inverse."""
        return pattern ^ (1 << bits - 1) - 1 if pattern >> bits - 1 else pattern

    for _ in range(models.number("count")):
        at = following + models.number("gap")
        require(at < len(coordinates), "an exception names a coordinate that is not there")
        following, n = at + 1, min(models.number("length"), 64)
        code = (1 << n - 1) + models.coder.raw(n - 1) if n else 0
        coordinates[at] = rank((rank(coordinates[at]) + unzigzag(code)) % 2**bits)
    models.coder.finish()


def coordinates_of(points: list[Point], section: Section, header: Header) -> list[int]:
    lattice, bits = header.lattice, header.mesh.bits
    if isinstance(lattice, Grid):
        axes = [axis for point in points for axis in zip(point, lattice.axes, strict=True)]
        coordinates = [pack(anchor + (offset + q) * lattice.step, bits) for q, (anchor, offset) in axes]
        if "exceptions" in section.streams:
            correct(coordinates, section.stream("exceptions"), bits)
    else:
        coder = RangeDecoder(section.stream("refinement"))
        cells = [lattice.origin[k] + point[k] for point in points for k in range(3)]
        coordinates = refine(coder, lattice.scale, bits, cells, 3, [])
        coder.finish()
    return coordinates


def decode_geometry(section: Section, header: Header) -> tuple[Mesh, list[Point]]:
    vertices = section.vertices
    if "seams" in section.streams and header.mesh.attributes:
        require("attributes" in section.is_bulk, "there are seams for a method that has none")
        vertices -= Bytes(section.stream("seams")).varint(vertices)
    faces: list[list[int]] = []
    surface_points: list[Point] = []
    if section.surface_triangles:
        surface = CutBorder(section.stream("connectivity"), section.surface_triangles, header.border, header.parts)
        counts = len(surface.triangles), len(surface.parents)
        require(counts == (section.surface_triangles, section.surface_vertices), "the surface has other counts")
        faces = [list(triangle) for triangle in surface.triangles]
        surface_points = fast.points(section.stream("positions"), surface.parents)

    log = SurgeryLog(section, vertices)
    if "polygons" in section.streams:
        faces = polygons(section, faces, surface_points)
    for flip in log.flips:
        require(flip < len(faces), "a flipped face is not there")
        faces[flip].reverse()

    points: list[Point] = []
    numbers: list[int] = []
    for vertex, point in enumerate(surface_points):
        if vertex in log.originals:
            numbers.append(numbers[log.originals[vertex]])
        else:
            numbers.append(len(points))
            points.append(point)
    faces = [[numbers[vertex] for vertex in face] for face in faces] + log.loose
    require(all(original < len(faces) for original, _ in log.duplicates), "a duplicate has no original")
    faces += [faces[original][:: -1 if turned else 1] for original, turned in log.duplicates]

    found = len(faces), sum(max(len(face) - 2, 0) for face in faces), sum(map(len, faces))
    require(found == (section.faces, section.triangles, section.corners), "the faces have other counts")
    require(len(points) <= vertices, "there are more vertices than announced")
    if len(points) < vertices:
        points += fast.points_without_triangles(section.stream("points"), vertices - len(points))
    coordinates = coordinates_of(points, section, header)
    return Mesh(header.mesh.bits, [coordinates[at : at + 3] for at in range(0, len(coordinates), 3)], faces), points
