"""From and to trimesh, which is imported only when one of its objects is asked for."""

from importlib import import_module
from typing import Any

import numpy as np

from ._arrays import Array, as_points
from ._errors import warn
from ._mesh import Attribute, Domain, Mesh, Polygons, as_attribute, as_faces
from ._tools import to_buffers


def from_trimesh(geometry: Any) -> Mesh:
    """Return the mesh of a `Trimesh` or a `PointCloud`, with its colours, texture coordinates and attributes.

    Its material is left out with a warning. Its normals are not taken, since trimesh computes them when asked.
    """
    if not hasattr(geometry, "vertices"):
        raise TypeError(f"expected a Trimesh or a PointCloud, not {type(geometry).__name__}")
    mesh, visual = Mesh(geometry.vertices, getattr(geometry, "faces", None)), geometry.visual
    if visual.kind == "vertex" and len(visual.vertex_colors) > 0:
        mesh.attributes["color"] = Attribute(visual.vertex_colors)
    elif visual.kind == "face":
        mesh.attributes["color"] = Attribute(visual.face_colors, "face")
    elif visual.kind == "texture":
        if visual.uv is not None:
            mesh.attributes["texcoord"] = Attribute(visual.uv)
        warn([("the material is left out; compress the GLB that trimesh exports to keep it", True)])
    domains: tuple[Domain, ...] = ("vertex", "face")
    for domain in domains:
        for name, values in getattr(geometry, f"{domain}_attributes", {}).items():
            key = f"{domain}:{name}" if name in mesh.attributes else name
            mesh.attributes[key] = Attribute(values, domain, name=None if key == name else name)
    return mesh


def to_trimesh(mesh: Mesh) -> Any:
    """Return a `trimesh.Trimesh`, or a `trimesh.PointCloud` of a mesh without faces.

    Polygons become triangles, and vertices are copied where their corners differ. Nothing is merged.
    """
    trimesh = import_module("trimesh")
    vertices, faces, on_vertices, on_faces = triangles_of(mesh)
    if len(faces) == 0:
        cloud = trimesh.PointCloud(vertices, colors=as_bytes(on_vertices.pop("color", None)))
        warn((f"a PointCloud cannot hold the attribute {name!r}", True) for name in on_vertices)
        return cloud
    normals, visual = on_vertices.pop("normal", None), None
    if "texcoord" in on_vertices and on_vertices["texcoord"].ndim == 2:
        visual = trimesh.visual.TextureVisuals(uv=on_vertices.pop("texcoord")[:, :2])
    elif "color" in on_vertices:
        visual = trimesh.visual.ColorVisuals(vertex_colors=as_bytes(on_vertices.pop("color")))
    elif "color" in on_faces:
        visual = trimesh.visual.ColorVisuals(face_colors=as_bytes(on_faces.pop("color")))
    data = {"vertex_attributes": on_vertices, "face_attributes": on_faces}
    return trimesh.Trimesh(vertices, faces, vertex_normals=normals, visual=visual, process=False, **data)


def triangles_of(mesh: Mesh) -> tuple[Array, Array, dict[str, Array], dict[str, Array]]:
    """Return vertices, triangles, and the data on each. Doubles stay, and data on faces splits no vertex."""
    vertices, faces = as_points(mesh.vertices), as_faces(mesh.faces)
    attributes = {key: as_attribute(given) for key, given in mesh.attributes.items()}
    lists = [key for key, attribute in attributes.items() if attribute.starts is not None]
    warn((f"trimesh cannot hold {name!r}", True) for name in lists + [element.name for element in mesh.elements])
    on = {
        domain: {key: each for key, each in attributes.items() if each.domain == domain and key not in lists}
        for domain in ("vertex", "corner", "face")
    }
    # The number of each vertex goes along, to say which one a copy was made from.
    numbers = Attribute(np.arange(len(vertices), dtype=np.uint32))
    buffers = to_buffers(Mesh(vertices, faces, attributes={"": numbers, **on["corner"]}))
    warn((f"trimesh cannot hold {what}", True) for what in buffers.left_out)
    sources = buffers.attributes.pop("")
    sizes = faces.sizes if isinstance(faces, Polygons) else np.full(len(faces), faces.shape[1])
    owners = np.repeat(np.arange(len(faces)), np.maximum(sizes.astype(np.int64) - 2, 0))
    on_vertices = {key: each.dense()[sources] for key, each in on["vertex"].items()} | buffers.attributes
    on_faces = {key: each.dense()[owners] for key, each in on["face"].items()}
    return vertices[sources], buffers.faces, on_vertices, on_faces


def as_bytes(colors: Array | None) -> Array | None:
    """trimesh takes bytes, or floats from 0 to 1."""
    if colors is not None and colors.dtype == np.uint16:
        return np.round(colors / 257).astype(np.uint8)
    return colors
