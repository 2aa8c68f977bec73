"""A chunk's adjacency, and its seams (attributes.md, "The surface" and "Seams")."""

from collections import defaultdict
from itertools import accumulate, pairwise

from entropy import Models, RangeDecoder
from mesh import Mesh, turned
from reals import ZERO, Vector, cross, dot, minus, plus, unit, value, vector


class Surface:
    def __init__(self, mesh: Mesh) -> None:
        self.positions = [vector([value(x, mesh.bits) for x in position]) for position in mesh.positions]
        self.faces = [range(a, b) for a, b in pairwise(accumulate(map(len, mesh.faces), initial=0))]
        # These four have an entry for each corner.
        self.vertex = [vertex for face in mesh.faces for vertex in face]
        self.face = [face for face, corners in enumerate(self.faces) for _ in corners]
        self.next = [k for corners in self.faces for k in turned(corners, 1)]
        self.prev = [k for corners in self.faces for k in turned(corners, -1)]
        self.corners_of: list[list[int]] = [[] for _ in mesh.positions]
        edges = defaultdict(list)
        for k, vertex in enumerate(self.vertex):
            self.corners_of[vertex].append(k)
            edges[vertex, self.vertex[self.next[k]]].append(k)
        self.across: dict[int, int] = {}
        for (a, b), there in edges.items():
            if a != b:
                self.across.update(zip(there, edges.get((b, a), []), strict=False))
        self.areas = [self.area(corners) for corners in self.faces]
        self.earlier_seams: set[int] = set()

    def count(self, domain: str) -> int:
        return {"vertex": len(self.positions), "corner": len(self.vertex), "face": len(self.faces)}[domain]

    def at(self, k: int) -> Vector:
        return self.positions[self.vertex[k]]

    def area(self, corners: range) -> Vector:
        total = ZERO
        for step, (a, b) in enumerate(pairwise(minus(self.at(k), self.at(corners[0])) for k in corners[1:])):
            total = plus(total, cross(a, b)) if step else cross(a, b)
        return total


class Seams:
    """Reads seams. `joins` is then `across` without them."""

    def __init__(self, coder: RangeDecoder, surface: Surface, creases: bool) -> None:
        self.models, self.surface, self.creases = Models(coder), surface, creases
        self.is_seam: dict[int, int] = {}
        self.stack: list[int] = []
        for vertex, corners in enumerate(surface.corners_of):
            if edges := self.open_edges(vertex):
                hint = any(k in surface.earlier_seams for k in edges)
                on_border = any(k not in surface.across for k in corners)
                if self.models.bit("starts", max(map(self.crease, edges)), hint, on_border):
                    self.follow(vertex, ZERO)
                    while self.stack:
                        k = self.stack.pop()
                        self.follow(surface.vertex[k], self.direction(k))
                else:
                    for k in edges:
                        self.settle(k, 0)
        self.joins = {k: other for k, other in surface.across.items() if not self.is_seam[k]}
        surface.earlier_seams |= surface.across.keys() - self.joins.keys()

    def open_edges(self, vertex: int) -> list[int]:
        return [k for k in self.surface.corners_of[vertex] if k in self.surface.across and k not in self.is_seam]

    def settle(self, k: int, seam: int) -> None:
        self.is_seam[k] = self.is_seam[self.surface.across[k]] = seam

    def direction(self, k: int) -> Vector:
        return unit(minus(self.surface.at(self.surface.next[k]), self.surface.at(k)))

    def crease(self, k: int) -> int:
        if not self.creases:
            return 0
        here, there = (unit(self.surface.areas[self.surface.face[c]]) for c in (k, self.surface.across[k]))
        return sum(limit > dot(here, there) for limit in (0.99999, 0.97, 0.866, 0.7, 0.3))

    def follow(self, vertex: int, back: Vector) -> None:
        edges = self.open_edges(vertex)
        if not edges:
            return
        seams = sum(self.is_seam.get(k, k not in self.surface.across) for k in self.surface.corners_of[vertex])
        straightest = edges.index(min(edges, key=lambda k: dot(self.direction(k), back)))
        edges[0], edges[straightest] = edges[straightest], edges[0]
        for k in edges:
            state = min(seams, 3), k == edges[0], k == edges[-1]
            seam = self.models.bit("flags", self.crease(k), state, k in self.surface.earlier_seams)
            self.settle(k, seam)
            seams += seam
            if seam:
                self.stack.append(self.surface.across[k])
