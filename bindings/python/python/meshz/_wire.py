"""A mesh as the tuple of flat arrays that the native half takes and gives."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arrays import Array, as_indices, as_points, as_values, flat
from ._errors import InvalidError
from ._mesh import Attribute, Domain, Element, Mesh, Polygons, as_attribute, as_faces

# The widths at which an attribute of a role's name has that role.
WIDTHS = {"normal": (3,), "texcoord": (1, 2, 3), "color": (3, 4), "tangent": (3, 4)}


def pack(mesh: Mesh) -> tuple[Any, ...]:
    """Check every part again, since a caller may have replaced any."""
    faces, sizes = as_faces(mesh.faces), None
    if isinstance(faces, Polygons):
        sizes = flat(as_indices(faces.sizes, "sizes"))
        faces = as_indices(faces.indices, "faces")
    elif faces.shape[1] != 3:
        sizes = np.full(len(faces), faces.shape[1], np.uint32)
    attributes = pack_attributes(mesh.attributes, "vertex")
    elements = [(each.name, each.count, pack_attributes(each.attributes, "element")) for each in mesh.elements]
    vertices = flat(as_points(mesh.vertices))
    return vertices, flat(faces), sizes, attributes, elements, mesh.metadata, mesh.origin, bool(mesh.order_matters)


def pack_attributes(attributes: Mapping[str, Attribute], domain: Domain) -> list[tuple[Any, ...]]:
    """A plain array among `attributes` is on `domain`."""
    packed = []
    for key, given in attributes.items():
        attribute = as_attribute(given, domain)
        name, values = key if attribute.name is None else attribute.name, as_values(attribute.values, repr(key))
        # Data on corners is often shaped like the faces.
        if values.ndim == 3 and attribute.domain == "corner":
            values = values.reshape(values.shape[0] * values.shape[1], values.shape[2])
        if values.ndim not in (1, 2):
            raise InvalidError(f"attribute {key!r} must have the shape (n,) or (n, width), not {values.shape}")
        width = values.shape[1] if values.ndim == 2 else 1
        role = attribute.role or (name if width in WIDTHS.get(name, ()) else "other")
        table = values.reshape(-1).tolist() if values.dtype.kind == "O" else flat(values)
        rows = None if attribute.rows is None else flat(as_indices(attribute.rows, "rows", lowest=-1))
        starts = None if attribute.starts is None else flat(as_indices(attribute.starts, "starts"))
        packed.append((name, attribute.domain, role, width, table, rows, starts))
    return packed


def unpack(parts: tuple[Any, ...]) -> Mesh:
    """The arrays use the memory that the native half has filled."""
    vertices, indices, sizes, attributes, elements, metadata, origin, order_matters = parts
    faces: Array | Polygons
    if sizes is None:
        faces = view(indices).reshape(-1, 3)
    elif (counts := view(sizes)).min() == counts.max():
        faces = view(indices).reshape(len(counts), counts[0])
    else:
        faces = Polygons(view(indices), counts)
    mesh = Mesh(view(vertices).reshape(-1, 3), faces, attributes=unpack_attributes(attributes))
    mesh.elements = [Element(name, count, unpack_attributes(columns)) for name, count, columns in elements]
    mesh.metadata, mesh.origin, mesh.order_matters = metadata, origin, order_matters
    return mesh


def unpack_attributes(columns: list[tuple[Any, ...]]) -> dict[str, Attribute]:
    """Names may repeat in a file, and keys may not."""
    attributes: dict[str, Attribute] = {}
    for number, (name, domain, role, width, table, rows, starts) in enumerate(columns):
        key = f"{domain}:{name}" if name in attributes else name
        while key in attributes:
            key = f"{key}:{number}"
        values = view(table).reshape((-1, width) if width > 1 else -1)
        rows, starts = (None if block is None else view(block) for block in (rows, starts))
        attributes[key] = Attribute(values, domain, role, rows=rows, starts=starts, name=None if key == name else name)
    return attributes


def view(block: Any) -> Array:
    """Return the array of a `Block`, or of a list of strings."""
    return np.array(block, object) if isinstance(block, list) else np.frombuffer(block, block.dtype)


def distance(given: float | str | None) -> tuple[float, bool] | None:
    """Return a length and whether it is a share of the diagonal, which is written like "0.1%"."""
    if given is None:
        return None
    is_share = isinstance(given, str) and given.endswith("%")
    try:
        return (float(str(given)[:-1]) / 100 if is_share else float(given)), is_share
    except ValueError:
        raise InvalidError(f"{given!r} is neither a length nor a share such as '0.1%'") from None
