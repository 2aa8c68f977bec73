"""The text form of a mesh that testdata/conformance/README.md defines."""

from collections.abc import Iterator

from mesh import Attribute, Mesh, Row


def quote(text: bytes) -> str:
    return '"' + "".join(chr(b) if 33 <= b <= 126 and b not in b'"%' else f"%{b:02x}" for b in text) + '"'


def spell(row: Row, type_name: str) -> str:
    form = {"f32": "08x", "f64": "016x"}.get(type_name, "d")
    return " ".join(quote(value) if isinstance(value, bytes) else format(value, form) for value in row)


def attribute_lines(a: Attribute) -> Iterator[str]:
    rows = [spell(row, a.type) for row in a.table]
    count = len(rows) if a.layout == "indexed" else sum(map(len, a.items))
    yield f"attribute {quote(a.name)} {a.domain} {a.role} {a.type} {a.layout} {a.width} {count}"
    if a.layout == "direct":
        yield from (rows[item[0]] for item in a.items)
    elif a.layout == "indexed":
        yield from rows
        yield from (str(item[0]) if item else "none" for item in a.items)
    else:
        yield from (" ".join([str(len(item)), *(rows[row] for row in item)]) for item in a.items)


def lines(mesh: Mesh) -> Iterator[str]:
    yield f"vertices {len(mesh.positions)} f{mesh.bits}"
    yield from (spell(position, f"f{mesh.bits}") for position in mesh.positions)
    yield f"faces {len(mesh.faces)}"
    yield from (spell([len(face), *face], "u32") for face in mesh.faces)
    for attribute in mesh.attributes:
        yield from attribute_lines(attribute)
    for element in mesh.elements:
        yield f"element {quote(element.name)} {element.count}"
        for column in element.columns:
            yield from attribute_lines(column)
    for key, value in mesh.metadata:
        yield f"metadata {quote(key)} {quote(value)}"


def glb_lines(glb: bytes) -> Iterator[str]:
    end = 20 + int.from_bytes(glb[12:16], "little")
    yield f"glb {len(glb)}"
    yield glb[20:end].rstrip(b" ").decode(errors="replace")
    yield from (glb[at : at + 32].hex() for at in range(end, len(glb), 32))
