"""The order stream: the keys and neighbours of vertices, faces and rows, and first corners (order.md)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import permutations

from entropy import Models, RangeDecoder
from mesh import Attribute, inverse, turned
from numbering import Items, Neighbours, numbering
from reals import ZERO, Vector, divide, plus, vector
from surface import Surface

UNRANKED = 2**32 - 1
Keys = Sequence[Sequence[float]]


@dataclass
class Order:
    vertices: list[int]
    faces: list[int]
    firsts: list[int]
    rows: list[list[int]]  # For each indexed attribute.


def position_keys(points: list[Vector], which: int, surface: Surface) -> Keys:
    if which == 7:
        return [()] * len(points)
    if which > 0:
        axes = list(permutations(range(3)))[which - 1]
        return [[0.0 if math.isnan(point[k]) else point[k] for k in axes] for point in points]
    finite = [[p[k] for p in surface.positions if math.isfinite(p[k])] or [0.0] for k in range(3)]
    lows, side = [min(axis) for axis in finite], max(max(axis) - min(axis) for axis in finite)

    def interleaved(point: Vector) -> int:
        places = (divide(point[k] - lows[k], side) * 65535 for k in range(3))
        cells = [int(min(place, 65535)) if place > 0 else 0 for place in places]
        return sum((cells[k] >> bit & 1) << (3 * bit + k) for bit in range(16) for k in range(3))

    return [[interleaved(point)] for point in points]


class Vertices(Items):
    def __init__(self, surface: Surface, ranks: list[int] | None) -> None:
        self.surface, self.ranks = surface, ranks
        self.count, self.keys = len(surface.positions), 8 if ranks is None else 1

    def key(self, which: int) -> Keys:
        if self.ranks is None:
            return position_keys(self.surface.positions, which, self.surface)
        return [[rank] for rank in self.ranks]

    def visit(self, item: int) -> Neighbours:
        s, corners = self.surface, []
        for k in s.corners_of[item][:12]:
            corners += [s.next[k]] if s.prev[k] in s.across else [s.next[k], s.prev[k]]
        return [(s.vertex[k], 0) for k in corners]


class Faces(Items):
    def __init__(self, coder: RangeDecoder, surface: Surface, ranks: list[int]) -> None:
        self.models, self.surface, self.ranks = Models(coder), surface, ranks
        self.count, self.keys = len(surface.faces), 10
        self.firsts = [0] * self.count
        self.seen, self.slots = [0] * len(ranks), [0] * len(ranks)
        self.visits = self.ranked = self.last_step = 0

    def key(self, which: int) -> Keys:
        s = self.surface
        if which < 8:
            sums = [(reduce(plus, map(s.at, face), ZERO), len(face)) for face in s.faces]
            return position_keys([vector([divide(x, count) for x in total]) for total, count in sums], which, s)
        ranks = [[self.ranks[s.vertex[k]] for k in face] or [0] for face in s.faces]
        return [(min(r), sum(r), max(r))[:: 1 if which == 8 else -1] for r in ranks]

    def state(self, item: int) -> int:
        return min(sum(self.seen[self.surface.vertex[k]] == 0 for k in self.surface.faces[item][:4]), 3)

    def role(self, k: int) -> int:
        vertex = self.surface.vertex[k]
        return 0 if self.seen[vertex] == 0 else 1 + self.slots[vertex] if self.seen[vertex] == self.visits else 4

    def first_corner(self, corners: range) -> int:
        s = self.surface
        if not 1 <= len(corners) <= 4:
            return self.models.coder.uniform(max(len(corners), 1))
        k = min(corners, key=lambda k: self.ranks[s.vertex[k]])
        rising, step = self.ranks[s.vertex[s.next[k]]] < self.ranks[s.vertex[s.prev[k]]], 0
        while step < len(corners) - 1:
            if self.models.bit(self.role(k), self.role(s.next[k]), step, self.last_step, rising):
                break
            k, step = s.next[k], step + 1
        self.last_step = step
        return k - corners[0]

    def visit(self, item: int) -> Neighbours:
        s = self.surface
        self.firsts[item] = self.first_corner(s.faces[item])
        corners = turned(s.faces[item], self.firsts[item])
        self.visits += 1
        for i, vertex in enumerate(s.vertex[k] for k in corners):
            if self.ranks[vertex] == UNRANKED:
                self.ranks[vertex] = self.ranked
                self.ranked += 1
            self.seen[vertex], self.slots[vertex] = self.visits, min(i, 2)
        near = [(s.face[s.across[k]], min(i, 3)) for i, k in enumerate(corners[:12]) if k in s.across]
        return near + [(s.face[c], 4 + i) for i, k in enumerate(corners[:4]) for c in s.corners_of[s.vertex[k]][:12]]


class Rows(Items):
    def __init__(self, surface: Surface, attribute: Attribute, order: Order, earlier: list[int] | None) -> None:
        """`earlier` has each corner's final row in the latest earlier indexed corner attribute."""
        self.surface, self.attribute, self.order, self.earlier = surface, attribute, order, earlier
        self.count, self.keys = len(attribute.table), 4
        self.corners_of: list[list[int]] = [[] for _ in attribute.table]
        for k, rows in enumerate(attribute.items):
            if rows and attribute.domain == "corner":
                self.corners_of[rows[0]].append(k)

    def users(self, which: int) -> list[int]:
        s, order, domain = self.surface, self.order, self.attribute.domain
        if domain != "corner":
            return inverse(order.vertices if domain == "vertex" else order.faces) if which < 2 else []
        if which == 0:
            return [k for face in inverse(order.faces) for k in turned(s.faces[face], order.firsts[face])]
        if which == 1:
            return [k for vertex in inverse(order.vertices) for k in s.corners_of[vertex]]
        return inverse(self.earlier) if which == 2 and self.earlier else []

    def key(self, which: int) -> Keys:
        used = [row for item in self.users(which) for row in self.attribute.items[item]]
        return [[place] for place in inverse(list(dict.fromkeys([*used, *range(self.count)])))]

    def visit(self, item: int) -> Neighbours:
        corners = [c for k in self.corners_of[item][:12] for c in (self.surface.next[k], self.surface.prev[k])]
        return [(row, 0) for c in corners for row in self.attribute.items[c]]


def read_order(data: bytes, surface: Surface, indexed: list[Attribute]) -> Order:
    coder = RangeDecoder(data)
    faces_first = coder.digit(2)
    vertices = [] if faces_first else numbering(coder, Vertices(surface, None))
    faces = Faces(coder, surface, [UNRANKED] * len(surface.positions) if faces_first else inverse(inverse(vertices)))
    order = Order(vertices, numbering(coder, faces), faces.firsts, [])
    if faces_first:
        order.vertices = numbering(coder, Vertices(surface, faces.ranks))
    earlier = None
    for attribute in indexed:
        numbers = numbering(coder, Rows(surface, attribute, order, earlier))
        order.rows.append(numbers)
        if attribute.domain == "corner":
            earlier = [numbers[rows[0]] if rows else 2**32 for rows in attribute.items]
    coder.finish()
    return order
