"""From a file to a mesh: the chunks, their order, the elements and welding (pipeline.md)."""

import bulk
import container
from attributes import read_attribute
from container import Header, Section, Welding
from entropy import Bytes, RangeDecoder
from errors import require
from geometry import decode_geometry
from mesh import Attribute, Mesh, inverse, is_permutation
from order import Order, read_order
from results import Digest
from stitches import Table, listing
from surface import Surface


def decode(data: bytes) -> Mesh:
    header = container.read(data)
    mesh = header.mesh
    tables = [Table() for _ in range(1 + len(mesh.indexed()))]
    order = Order([], [], [], [[] for _ in mesh.indexed()])
    for section in header.sections:
        add_chunk(section, header, tables, order)
    if header.keeps_order:
        put_in_order(mesh, order)
    if header.welding:
        split(mesh, header.welding)
    if mesh.elements:
        read_elements(Bytes(header.sections[-1].stream("elements")), header)
    if not header.keeps_order:
        labels = [a.items for a in mesh.indexed() if a.domain == "face" and a.type == "text"]
        mesh.select_faces(sorted(range(len(mesh.faces)), key=lambda face: [rows[face] for rows in labels]))
    return mesh


def add_chunk(section: Section, header: Header, tables: list[Table], order: Order) -> None:
    """Decodes a chunk, and appends it to the header's mesh and to `order`."""
    mesh, result = header.mesh, Digest()
    chunk, points = decode_geometry(section, header)
    result.add((x for position in chunk.positions for x in position), mesh.bits)
    result.add(vertex for face in chunk.faces for vertex in face)
    if any(len(face) != 3 for face in chunk.faces):
        result.add(map(len, chunk.faces))
    if mesh.attributes and "attributes" in section.is_bulk:
        result.add([bulk.read_attributes(section, header, chunk, points).value], 64)
    elif mesh.attributes:
        stream, own, surface = Bytes(section.stream("attributes")), Digest(), Surface(chunk)
        chunk.attributes = [
            own.add_attribute(read_attribute(stream, a, surface.count(a.domain), surface, header))
            for a in mesh.attributes
        ]
        stream.finish()
        result.add([own.value], 64)

    part = read_order(section.stream("order"), Surface(chunk), chunk.indexed()) if header.keeps_order else None
    for numbers in [part.vertices, part.faces, part.firsts, *part.rows] if part else []:
        result.add(numbers)

    coder = RangeDecoder(section.stream("stitches")) if "stitches" in section.streams else None
    vertices, new_vertices = tables[0].add(coder, listing(chunk), result)
    indexed = zip(tables[1:], chunk.indexed(), strict=True)
    rows = [table.add(coder, list(range(len(a.table))), result) for table, a in indexed]
    if coder:
        coder.finish()
    require(len(vertices) - len(new_vertices) == section.repeated_vertices, "other vertices repeat than announced")
    result.check(header.next_result())

    if part:
        order.vertices += [part.vertices[vertex] for vertex in new_vertices]
        order.faces += part.faces
        order.firsts += part.firsts
        for whole_numbers, part_numbers, (_, new) in zip(order.rows, part.rows, rows, strict=True):
            whole_numbers += [part_numbers[row] for row in new]

    mesh.positions += [chunk.positions[vertex] for vertex in new_vertices]
    mesh.faces += [[vertices[vertex] for vertex in face] for face in chunk.faces]
    for whole, a in zip(mesh.attributes, chunk.attributes, strict=True):
        if a.layout == "indexed":
            numbers, new = rows.pop(0)
        else:
            new = list(range(len(a.table)))
            numbers = [len(whole.table) + row for row in new]
        if a.domain == "vertex":
            a.select(new_vertices)
        whole.table += [a.table[row] for row in new]
        whole.items += [[numbers[row] for row in item] for item in a.items]


def put_in_order(mesh: Mesh, order: Order) -> None:
    require(all(map(is_permutation, [order.vertices, order.faces, *order.rows])), "the order is no permutation")
    sources = inverse(order.vertices)
    mesh.positions = [mesh.positions[vertex] for vertex in sources]
    mesh.faces = [[order.vertices[vertex] for vertex in face] for face in mesh.faces]
    mesh.select_faces(inverse(order.faces), order.firsts)
    for attribute in mesh.attributes:
        if attribute.domain == "vertex":
            attribute.select(sources)
    for attribute, numbers in zip(mesh.indexed(), order.rows, strict=True):
        attribute.renumber_rows(numbers)


def read_elements(stream: Bytes, header: Header) -> None:
    result = Digest()
    for element in header.mesh.elements:
        for k, template in enumerate(element.columns):
            column = element.columns[k] = result.add_attribute(
                read_attribute(stream, template, element.count, None, header)
            )
            if column.layout == "indexed":
                numbering = Attribute("element", "other", "u32", "direct", 1)
                numbering = result.add_attribute(read_attribute(stream, numbering, len(column.table), None, header))
                numbers = [int(row[0]) for row in numbering.table]
                require(is_permutation(numbers), "the rows of a column are no permutation")
                column.renumber_rows(numbers)
    stream.finish()
    result.check(header.next_result())


def split(mesh: Mesh, welding: Welding) -> None:
    """Splits the vertices of a welded mesh again (attributes.md, "Welded meshes")."""
    marker = mesh.attributes.pop()
    require(all(marker.items), "a corner has no row of the marker")
    rows = [item[0] for item in marker.items]
    lowest = {row: corner for corner, row in reversed(list(enumerate(rows)))}
    require(len(lowest) == len(marker.table) == welding.vertices, "the marker has the wrong rows")
    corners = [lowest[row] for row in range(welding.vertices)]

    welded, following = [vertex for face in mesh.faces for vertex in face], iter(rows)
    mesh.positions = [mesh.positions[welded[corner]] for corner in corners]
    mesh.faces = [[next(following) for _ in face] for face in mesh.faces]
    for moved in welding.moved:
        mesh.attributes[moved].domain = "vertex"
        mesh.attributes[moved].select(corners)
    kept = [k for k, face in enumerate(mesh.faces) if len(face) != 1 or not marker.table[face[0]][0]]
    require(len(mesh.faces) - len(kept) == welding.loose, "other vertices are loose than announced")
    mesh.select_faces(kept)
