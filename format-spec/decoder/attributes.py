"""The data of attributes and of the columns of elements (attributes.md)."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

from cells import Cells, Direction
from container import Header
from entropy import Bytes, Models, RangeDecoder, wrap
from errors import require, utf8
from mesh import Attribute, Row
from reals import Vector, pack, times, unit, value, vector
from refinement import Scale, refine
from strings import strings
from surface import Seams, Surface
from walks import Walk, corner_walk, face_walk, line, vertex_walk

Numbers = list[Sequence[int]]


class Plan:
    """How a row of cells stands for a row of numbers. Integers have `kind` None."""

    def __init__(self, type_name: str, width: int, stream: Bytes) -> None:
        self.type, self.bits, self.width = type_name, int(type_name[1:]), width
        self.kind = stream.byte() if type_name[0] == "f" else None
        self.cells_in_row = 4 if self.kind == 4 else width
        self.direction = None
        require(self.kind in (None, 0, 2) or (self.kind, width) in ((1, 3), (3, 3), (4, 3), (5, 4)), "an unknown plan")
        if self.kind in (0, 1, 2):
            self.scale = Scale(stream)
            self.direction = Direction(self.scale.divisor, True) if self.kind == 1 else None
        elif self.kind in (3, 4, 5):
            self.precision = stream.byte()
            require(2 <= self.precision <= 30, "a direction's bits are out of range")
            self.direction = Direction(2.0 ** (self.precision - 1) - 1, False)

    def cells(self, coder: RangeDecoder, walk: Walk) -> Cells:
        return Cells(coder, walk, self.cells_in_row, self.direction)

    def restore(self, coder: RangeDecoder, rows: list[list[int]], normals: Sequence[Vector] = ()) -> Numbers:
        if self.kind is None:
            return [[wrap(c, self.bits) if self.type[0] == "i" else c % 2**self.bits for c in row] for row in rows]
        if self.kind <= 1:
            hints = [pack(x, self.bits) for normal in normals for x in normal]
            numbers = refine(coder, self.scale, self.bits, [c for row in rows for c in row], self.width, hints)
            return [numbers[at : at + self.width] for at in range(0, len(numbers), self.width)]
        values = [[pack(x, self.bits) for x in self.approximate(row)] for row in rows]
        if coder.digit(2):
            models, kept, last = Models(coder), 0, 0
            for row in values:
                kept = models.bit("kept", kept)
                for k in range(self.width if kept else 0):
                    row[k] = last = last if models.bit("same") else coder.raw(self.bits)
        return list(values)

    def approximate(self, row: list[int]) -> Sequence[float]:
        if self.kind == 2:
            return [c / self.scale.divisor for c in row]
        if self.kind == 3:
            return unit(vector(row))
        if self.kind == 5:
            return [*unit(vector(row)), -1.0 if row[3] else 1.0]
        most = 2 << (self.precision + 8)
        length = value(pack(1.0, 64) + (min(max(row[3], -most), most) << (52 - self.precision)), 64)
        return times(unit(vector(row)), length)


INTEGER = Plan("u64", 1, Bytes(b""))


class Reader:
    """The range-coded stream of one attribute."""

    def __init__(self, data: bytes, domain: str, count: int, surface: Surface | None) -> None:
        self.coder, self.domain, self.count, self.surface = RangeDecoder(data), domain, count, surface

    def walk(self, creases: bool) -> Walk:
        if not self.surface:
            return line(self.count, 1)
        if self.domain == "corner":
            return corner_walk("corner", self.surface, Seams(self.coder, self.surface, creases).joins)
        return face_walk(self.surface) if self.domain == "face" else vertex_walk(self.surface)

    def sequence(self, plan: Plan, count: int) -> Numbers:
        if count == 0:
            return []
        period = min(Models(self.coder).number(), count) + 1
        return plan.restore(self.coder, plan.cells(self.coder, line(count, period)).rows)

    def direct(self, plan: Plan) -> Numbers:
        if self.coder.digit(2):
            return self.sequence(plan, 1) * self.count
        walk = self.walk(plan.direction is not None)
        cells = plan.cells(self.coder, walk)
        rows = plan.restore(self.coder, cells.rows, cells.normals)
        return [rows[walk.site_of[item]] for item in range(self.count)]

    def indexed(self, plan: Plan, rows: int) -> tuple[Numbers, list[list[int]]]:
        walk = self.walk(plan.direction is not None)
        present = INTEGER.cells(self.coder, walk).rows if self.coder.digit(2) else [[1]] * len(walk.sites)
        values = [row if p[0] else None for row, p in zip(plan.cells(self.coder, walk).rows, present, strict=True)]
        if self.domain == "corner" and self.coder.digit(2):
            finer = self.walk(False)
            values, walk = [values[walk.site_of[site.met]] for site in finer.sites], finer
        table, row_of = self.share_rows(walk, values)
        require(len(table) <= rows, "an attribute uses more rows than it has")
        items = [row_of[walk.site_of[item]] for item in range(self.count)]
        return plan.restore(self.coder, table) + self.sequence(plan, rows - len(table)), items

    def share_rows(self, walk: Walk, values: list[list[int] | None]) -> tuple[list[list[int]], list[list[int]]]:
        """The cells of each row, and for each site its row or none."""
        all_own, models, history = self.coder.digit(2), Models(self.coder), 0
        table: list[list[int]] = []
        row_of: list[list[int]] = [[] for _ in values]
        groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
        at_vertex: dict[int, list[int]] = defaultdict(list)
        for s, (site, cells) in enumerate(zip(walk.sites, values, strict=True)):
            near = [site.a, site.b]
            if self.surface and self.domain == "corner":
                earlier = at_vertex[self.surface.vertex[site.met]]
                near += reversed(earlier[-4:])
                earlier.append(s)
            if cells is None:
                continue
            group = groups[tuple(cells)]
            if group and not all_own:
                offers = [(rank, row) for rank, t in enumerate(near) if t is not None for row in row_of[t]]
                offers = [(rank, row) for rank, row in offers if table[row] == cells]
                row_of[s] = old_row(models, (min(len(group), 3), history), offers, group)
                history = (2 * history + len(row_of[s])) % 4
            if not row_of[s]:
                row_of[s] = [len(table)]
                group.append(len(table))
                table.append(cells)
        return table, row_of


def old_row(models: Models, context: tuple[int, int], offers: list[tuple[int, int]], group: list[int]) -> list[int]:
    offered = set()
    for rank, row in offers:
        if row not in offered and models.bit(context, 0 if rank < 2 else 1):
            return [row]
        offered.add(row)
    if not models.bit(context, 3 if offered else 2):
        return []
    age = models.number("ages") if len(group) > 1 else 0
    require(age < len(group), "a shared row is not there")
    return [group[-1 - age]]


def read_attribute(
    stream: Bytes, template: Attribute, count: int, surface: Surface | None, header: Header
) -> Attribute:
    """Reads the rows and the data of an attribute of `count` items, and takes its memory from the data size."""
    a = template.emptied()
    rows = count if a.layout == "direct" else stream.varint(3 * 2**30)
    data = Bytes(stream.block())
    plan = None if a.type == "text" else Plan(a.type, a.width, data)
    reader = Reader(data.rest(), a.domain, count, surface)
    memory = header.data_left
    header.data_left -= rows * a.width * (plan.bits // 8 if plan else 64) + (0 if a.layout == "direct" else 4 * count)
    require(header.data_left >= 0, "the attributes are larger than announced")

    def table() -> list[Row]:
        if plan:
            return list(reader.sequence(plan, rows))
        texts = [utf8(text) for text in strings(reader.coder, rows * a.width, memory)]
        header.data_left -= sum(map(len, texts))
        require(header.data_left >= 0, "the attributes are larger than announced")
        return [texts[at : at + a.width] for at in range(0, len(texts), a.width)]

    if a.layout == "direct":
        a.table, a.items = list(reader.direct(plan)) if plan else table(), [[item] for item in range(count)]
    elif a.layout == "indexed" and plan and a.width <= 4:
        numbers, a.items = reader.indexed(plan, rows)
        a.table = list(numbers)
    else:
        integers = [row[0] for row in reader.direct(INTEGER)]
        if a.layout == "indexed":
            require(max(integers, default=0) <= rows, "an item names a row that is not there")
            a.items = [[n - 1] if n else [] for n in integers]
        else:
            require(sum(integers) == rows, "the lists do not add up to the rows")
            a.items = [list(range(start, end)) for start, end in pairwise(accumulate(integers, initial=0))]
        a.table = table()
    reader.coder.finish()
    return a
