"""From a mesh of a scene to the tables of its sets (scene.md)."""

import math
from bisect import bisect_left

from entropy import Bytes, Models, RangeDecoder, unzigzag
from errors import require, support
from mesh import Attribute, Mesh, turned
from reals import value
from tables import F32, ElementType, Scale, Table

TRIANGLES, STRIP, FAN, CORNERS = range(4)


class SetPlan:
    def __init__(self, fields: Bytes, columns: list[ElementType]) -> None:
        code = fields.varint()
        self.is_loose, self.is_labelled = bool(code & 1), bool(code & 2)
        self.lists = [(fields.byte(), ElementType(fields.byte())) for _ in range(code // 4)]
        for kind, element in self.lists:
            support(kind <= CORNERS, f"a list of kind {kind}")
            require(element.width == 1 and element.component != F32, "indices are no whole numbers")
            require(not (self.is_loose and kind in (STRIP, FAN)), "a loose set has a strip")
        self.scales = [[Scale(fields, column) for _ in range(fields.varint())] for column in columns]


class MeshPlan:
    def __init__(self, fields: Bytes) -> None:
        self.columns = [ElementType(byte) for byte in fields.block()]
        count, self.has_shadow = divmod(fields.varint(), 2)
        require(len(self.columns) > self.has_shadow, "columns are missing")
        require(self.columns[0].width == self.columns[-self.has_shadow].width == 3, "positions are missing")
        self.sets = [SetPlan(fields, self.columns) for _ in range(count)]
        self.has_strips = any(kind in (STRIP, FAN) for plan in self.sets for kind, _ in plan.lists)


class Walks:
    """The stream of a part of kind strips."""

    def __init__(self, data: bytes, size: int) -> None:
        self.models, self.size = Models(RangeDecoder(data)), size
        self.start([])

    def start(self, faces: list[list[int]]) -> None:
        self.wedges = sorted(turned(face, turn) for face in faces for turn in range(3))
        self.used: set[int] = set()
        self.last = 0

    def unused(self, start: list[int]) -> list[int]:
        first = bisect_left(self.wedges, start)
        places = range(first, min(first + 16, len(self.wedges)))
        return [at for at in places if self.wedges[at][: len(start)] == start and at not in self.used]

    def walk(self, kind: int, vertices: int) -> list[int]:
        length, history = self.models.number("length"), 124
        self.size -= 4 * length
        require(self.size >= 0, "strips exceed their size")
        walk: list[int] = []
        for at in range(length):
            edge = [] if at < 2 else [walk[0], walk[-1]] if kind == FAN else turned(walk[-2:], at % 2)
            way, self.last = self.step(walk, edge, history)
            require(self.last < vertices, "a strip names a vertex that is not there")
            for turn in range(3 if edge else 0):
                self.used.update(self.unused(turned([*edge, self.last], turn))[:1])
            history = history % 25 * 5 + way
            walk.append(self.last)
        return walk

    def step(self, walk: list[int], edge: list[int], history: int) -> tuple[int, int]:
        across = [self.wedges[at][2] for at in self.unused(edge)[:1] if edge]
        for way, offer in enumerate([across, walk[-1:], walk[-2:-1]]):
            if offer and self.models.bit("ways", history, len(across), way):
                return way, offer[0]
        near = sorted({vertex for at in self.unused([self.last]) for vertex in self.wedges[at][1:]})
        if walk and near and self.models.bit("ways", history, len(across), 3):
            return 3, near[self.models.coder.digit(len(near))]
        return 4, (self.last + unzigzag(self.models.number("jump"))) % (1 << 32)


def cells(attribute: Attribute, domain: str, width: int) -> list[list[int]]:
    fits = (attribute.domain, attribute.width, attribute.layout) == (domain, width, "direct")
    require(fits and attribute.type in ("i32", "f32"), "an attribute does not fit the plan")
    return [[int(cell) % (1 << 32) for cell in attribute.table[rows[0]]] for rows in attribute.items]


def whole(x: float) -> int:
    return 0 if math.isnan(x) else int(min(max(x, -(1 << 31)), (1 << 31) - 1))


def tables(mesh: Mesh, plan: MeshPlan, walks: Walks) -> list[Table]:
    attributes, is_labelled = list(mesh.attributes), any(one.is_labelled for one in plan.sets)
    require(len(attributes) == len(plan.columns) - 1 + (len(plan.sets) != 1) + is_labelled, "attributes are missing")
    require(all(len(face) == 3 for face in mesh.faces), "a face is no triangle")
    labels = cells(attributes.pop(), "face", 1) if is_labelled else [[0]] * len(mesh.faces)
    owners = cells(attributes.pop(), "vertex", 1) if len(plan.sets) != 1 else [[0]] * len(mesh.positions)
    require(all(owner < len(plan.sets) for [owner] in owners), "a vertex belongs to no set")
    require(all(owners[a] == owners[b] == owners[c] for a, b, c in mesh.faces), "a face joins two sets")

    is_exact = all(scale.kind == 0 for one in plan.sets for scale in one.scales[0])
    are_bits = mesh.bits == 32 and plan.columns[0].component == F32 and is_exact
    columns = [[[x if are_bits else whole(value(x, mesh.bits)) for x in point] for point in mesh.positions]]
    columns += [cells(a, "vertex", column.width) for a, column in zip(attributes, plan.columns[1:], strict=True)]
    if plan.has_shadow:
        columns[-1] = [[a[k] + b[k] for k in range(3)] for a, b in zip(columns[0], columns[-1], strict=True)]

    found = []
    for number, one in enumerate(plan.sets):
        vertices = [vertex for vertex, owner in enumerate(owners) if owner == [number]]
        groups: list[list[list[int]]] = [[] for _ in range(len(one.lists) + 1)]
        for face, [label] in zip(mesh.faces, labels, strict=True):
            if owners[face[0]] == [number]:
                groups[min(label, len(one.lists))].append([bisect_left(vertices, vertex) for vertex in face])
        found += list_tables(one, groups, len(vertices), walks)
        corners = [vertices[vertex] for group in groups for face in group for vertex in face]
        for place, column in enumerate(columns):
            by_corners = one.is_loose or (plan.has_shadow and place == len(columns) - 1)
            values = [cell for vertex in (corners if by_corners else vertices) for cell in column[vertex]]
            found += [Table(plan.columns[place], scale.words(values)) for scale in one.scales[place]]
    return found


def list_tables(plan: SetPlan, groups: list[list[list[int]]], vertices: int, walks: Walks) -> list[Table]:
    walks.start([face for group in groups for face in group])
    found, start = [], 0
    for (kind, element), faces in zip(plan.lists, groups, strict=False):
        if kind in (STRIP, FAN):
            words = walks.walk(kind, vertices)
        elif kind == CORNERS:
            words = list(range(3 * sum(map(len, groups))))
        else:
            words = list(range(start, start + 3 * len(faces))) if plan.is_loose else [v for f in faces for v in f]
        start += 3 * len(faces)
        found.append(Table(element, words))
    return found
