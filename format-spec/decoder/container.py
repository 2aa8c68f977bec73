"""The header, its records and the sections (container.md)."""

import math
from dataclasses import dataclass, field

from xxhash import xxh3_64_intdigest

from entropy import Bytes, Models, RangeDecoder
from errors import MEMORY_LIMIT, require, support, utf8
from mesh import Attribute, Element, Mesh
from reals import value
from refinement import Scale
from strings import strings

SIGNATURE = b"\x89MESHZ"
KINDS = ["connectivity", "positions", "points", "exceptions", "refinement", "surgery", "polygons"]
KINDS += ["stitches", "attributes", "order", "elements", "preview", "seams"]
DOMAINS = ["vertex", "corner", "face", "element"]
ROLES = ["other", "normal", "texcoord", "color", "vertexindex", "facetnormal", "positiondetail", "tangent"]
TYPES = ["i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64", "text"]
LAYOUTS = ["direct", "indexed", "list"]


class Section:
    """An entry of the section table, and later its streams."""

    def __init__(self, fields: Bytes) -> None:
        self.triangles = fields.varint(2**28)
        self.surface_triangles = self.triangles - fields.varint(self.triangles)
        self.surface_vertices = fields.varint(3 * self.surface_triangles)
        require(self.surface_triangles == 0 or self.surface_vertices >= 3, "a surface has too few vertices")
        self.vertices = self.surface_vertices + fields.signed()
        self.repeated_vertices = fields.varint(self.vertices)
        self.faces = self.triangles + fields.signed()
        self.corners = 3 * self.triangles + fields.signed()
        require(self.vertices <= 2**30 and 0 <= self.faces <= 2**30, "a count is out of range")
        require(0 <= self.corners <= 3 * self.triangles + 2 * self.faces, "the corners are out of range")
        self.table = [(fields.byte(), fields.byte(), fields.varint()) for _ in range(fields.varint(256))]
        require(len({kind for kind, _, _ in self.table}) == len(self.table), "a kind of stream occurs twice")
        self.checksum = fields.unsigned(8)
        self.streams: dict[str, bytes] = {}
        self.is_bulk = {KINDS[kind - 1] for kind, method, _ in self.table if kind in (7, 9) and method == 1}

    def load(self, file: Bytes) -> None:
        body = Bytes(file.take(sum(length for _, _, length in self.table)))
        require(xxh3_64_intdigest(body.data) == self.checksum, "a section's checksum is wrong", "damaged")
        for kind, method, length in self.table:
            data = body.take(length)
            if kind < 128:
                support(1 <= kind <= len(KINDS), f"stream kind {kind}")
                is_known = method == (1 if kind <= 2 else 0) or KINDS[kind - 1] in self.is_bulk
                support(is_known, f"method {method} of stream kind {kind}")
                self.streams[KINDS[kind - 1]] = data

    def stream(self, kind: str) -> bytes:
        require(kind in self.streams, f"the {kind} stream is missing")
        return self.streams[kind]


@dataclass
class Grid:
    step: float
    axes: list[tuple[float, int]]  # Each has an anchor and an offset.


@dataclass
class ExactLattice:
    scale: Scale
    origin: list[int]


@dataclass
class Welding:
    vertices: int
    loose: int
    moved: list[int]


@dataclass
class Header:
    mesh: Mesh  # What the schema says: attributes and elements without data, and the metadata.
    keeps_order: bool
    border: int
    parts: int
    lattice: Grid | ExactLattice
    data_left: int = 0  # What attributes and elements may still take of the data size.
    welding: Welding | None = None
    sections: list[Section] = field(default_factory=list)
    results: Bytes | None = None  # What is left of the record of the checksums of the result.

    def next_result(self) -> int | None:
        return self.results.unsigned(4) if self.results and self.results.left() else None


def read(data: bytes) -> Header:
    require(SIGNATURE.startswith(data[:6]), "this is no .meshz file")
    file = Bytes(data, short="truncated")
    version, fields = file.take(7)[6], Bytes(file.block())
    require(xxh3_64_intdigest(data[: file.at]) == file.unsigned(8), "the header's checksum is wrong", "damaged")
    support(version == 1, f"version {version}")

    layers, chunks = fields.varint(), fields.varint()
    require(layers > 0 and chunks > 0, "there are no sections")
    sections = [Section(fields) for _ in range(layers * chunks)]
    header = read_records(fields)
    support(layers == 1, "more than one layer")
    header.sections = sections
    require(not header.results or header.results.left() - 4 * chunks in (0, 4), "the results do not fit the sections")

    vertices = sum(section.vertices - section.repeated_vertices for section in sections)
    faces, corners = sum(section.faces for section in sections), sum(section.corners for section in sections)
    triangles = sum(section.triangles for section in sections)
    require(max(vertices, faces, triangles) <= 2**30 and corners <= 3 * 2**30 + 2, "the mesh is too large")
    memory = 3 * header.mesh.bits // 8 * vertices + 4 * (faces + corners) + header.data_left
    require(memory <= MEMORY_LIMIT, f"the mesh takes {memory} bytes", "limit")

    for section in sections:
        section.load(file)
    file.finish()
    return header


def read_records(fields: Bytes) -> Header:
    records = []
    while fields.left():
        records.append((fields.byte(), Bytes(fields.block())))
    results = next((record for number, record in records if number == 129), None)
    records = [record for record in records if record[0] < 128]
    ids = [record[0] for record in records]
    support(set(ids) <= {1, 2, 3} and ids.count(1) <= 1, "an unknown record or a second mesh")
    require(ids in ([1], [1, 2], [1, 2, 3]), "the records are out of order")
    header = read_mesh_record(records[0][1])
    header.results = results
    if len(records) > 1:
        read_schema(records[1][1], header)
    if len(records) > 2:
        header.welding = read_welding(records[2][1], header.mesh.attributes)
    return header


def finite(record: Bytes, bits: int) -> float:
    number = value(record.unsigned(bits // 8), bits)
    require(math.isfinite(number), "a number of the header is not finite")
    return number


def read_mesh_record(record: Bytes) -> Header:
    flags, codec, level, _origin = record.take(4)
    support(flags < 8 and codec == 1 and level == 1, f"codec {codec} at level {level} with flags {flags}")
    bits = 64 if flags & 1 else 32
    bounds = [finite(record, bits) for _ in range(6)]
    _error = record.unsigned(4)
    border, parts, kind = record.varint(2**30), record.varint(2**30), record.byte()
    support(kind <= 1, f"lattice {kind}")
    lattice = read_exact_lattice(record) if kind else read_grid(record, bounds[:3])
    record.finish()
    return Header(Mesh(bits), bool(flags & 2), border, parts, lattice)


def read_grid(record: Bytes, low_bounds: list[float]) -> Grid:
    _bits, step, axes = record.byte(), finite(record, 64), []
    for low in low_bounds:
        way = record.byte()
        require(way <= 2, "an axis of the grid has no anchor")
        axes.append((low, 0) if way == 0 else (0.0, record.signed()) if way == 1 else (finite(record, 64), 0))
    require(step >= 0 and all(abs(offset) <= 2**51 for _, offset in axes), "the grid is out of range")
    return Grid(step, axes)


def read_exact_lattice(record: Bytes) -> ExactLattice:
    lattice = ExactLattice(Scale(record), [record.signed() for _ in range(3)])
    require(all(abs(cell) <= 2**62 for cell in lattice.origin), "the lattice is out of range")
    return lattice


def read_templates(record: Bytes, in_element: bool) -> list[Attribute]:
    templates = []
    for _ in range(record.varint()):
        (role, domain), (kind, layout) = divmod(record.byte(), 4), divmod(record.byte(), 4)
        support(role < len(ROLES) and kind < len(TYPES) and layout < len(LAYOUTS), "an attribute of this kind")
        width = record.varint(65536)
        require(width > 0 and (domain == 3) == in_element, "an attribute has no width, or the wrong domain")
        templates.append(Attribute(DOMAINS[domain], ROLES[role], TYPES[kind], LAYOUTS[layout], width))
    return templates


def read_schema(record: Bytes, header: Header) -> None:
    mesh = header.mesh
    header.data_left = record.varint()
    mesh.attributes = read_templates(record, False)
    mesh.elements = [Element(record.varint(2**30), read_templates(record, True)) for _ in range(record.varint())]
    coding, texts = record.byte(), []
    support(coding <= 1, f"coding {coding} of strings")
    if coding == 1:
        coder = RangeDecoder(record.rest())
        texts = strings(coder, Models(coder).number("count"), 64 << 20)
        coder.finish()
    while record.left():
        texts.append(record.block())

    columns = [column for element in mesh.elements for column in element.columns]
    named: list[Attribute | Element] = [*mesh.attributes, *columns, *mesh.elements]
    names, pairs = texts[: len(named)], texts[len(named) :]
    require(len(names) == len(named) and len(pairs) % 2 == 0, "the schema has the wrong number of strings")
    for part, name in zip(named, names, strict=True):
        part.name = utf8(name)
    mesh.metadata = list(zip(map(utf8, pairs[::2]), pairs[1::2], strict=True))


def read_welding(record: Bytes, attributes: list[Attribute]) -> Welding:
    welding = Welding(record.varint(2**30), record.varint(), [])
    while record.left():
        welding.moved.append(record.varint(len(attributes) - 2))
    markers = [(a.domain, a.layout, a.type, a.width) for a in attributes[-1:]]
    require(markers == [("corner", "indexed", "u8", 1)], "a welded mesh has no marker")
    require(all(a.domain != "vertex" for a in attributes), "a welded mesh has a vertex attribute")
    require(welding.moved == sorted(set(welding.moved)), "the moved attributes do not rise")
    require(all(attributes[k].domain == "corner" for k in welding.moved), "a moved attribute is not on corners")
    return welding
