"""What is done to a mesh. Each function also takes a file in its place."""

import json
from typing import Any, Literal, NamedTuple

import numpy as np

from . import _native
from ._arrays import Array
from ._errors import warn
from ._files import MEMORY_LIMIT, Source, as_mesh
from ._mesh import Mesh
from ._wire import distance, pack, unpack, unpack_attributes, view


def validate(mesh: Mesh | Source, *, intersections: bool = False, threads: int = 0) -> dict[str, Any]:
    """Return a mesh's counts, area and volume, and whether it is "manifold", "oriented", "closed" and "solid".

    "problems" has each kind that was found, such as "boundary_edges", with its vertices, edges or faces, numbered
    from 0. `intersections` also looks for triangles that cross, which takes much longer.
    """
    return dict(json.loads(_native.validate(pack(as_mesh(mesh, threads)), intersections, threads)))


def compare(first: Mesh | Source, second: Mesh | Source, *, threads: int = 0) -> dict[str, Any]:
    """Return how far two surfaces lie apart: "rms", and "max", a proven bound on the Hausdorff distance."""
    return dict(json.loads(_native.compare(pack(as_mesh(first, threads)), pack(as_mesh(second, threads)), threads)))


def simplify(
    mesh: Mesh | Source,
    *,
    ratio: float | None = None,
    triangles: int | None = None,
    error: float | str | None = None,
    grid: int | None = None,
    method: Literal["collapse", "cluster"] | None = None,
    estimator: Literal["quadric", "planes"] = "quadric",
    representative: Literal["quadric", "vertex"] = "quadric",
    lock_border: bool = False,
    keep_thin: bool = False,
    threads: int = 0,
) -> Mesh:
    """Return a mesh of fewer triangles. Give one of `ratio`, `triangles`, `error` and `grid`.

    The options are those of `meshz simplify`. A target that cannot be reached gives a `MeshWarning`.
    """
    asked: dict[str, object] = {
        "ratio": ratio,
        "triangles": triangles,
        "error": distance(error),
        "grid": grid,
        "method": method or ("collapse" if grid is None else "cluster"),
        "estimator": estimator,
        "representative": representative,
        "lock_border": lock_border,
        "keep_thin": keep_thin,
    }
    original = as_mesh(mesh, threads)
    parts, notes = _native.simplify(pack(original), asked, threads)
    warn(notes)
    result = unpack(parts)
    result.folder = original.folder
    return result


class Repaired(NamedTuple):
    """The result of `repair`: the mesh, whether it is now a solid, and the count of each kind of change."""

    mesh: Mesh
    ok: bool
    changes: dict[str, int]


def repair(
    mesh: Mesh | Source, *, weld_distance: float | str | None = None, max_hole: int | None = None, threads: int = 0
) -> Repaired:
    """Make a solid of a mesh, and change as little as possible. The options are those of `meshz repair`."""
    original = as_mesh(mesh, threads)
    parts, is_solid, changes, notes = _native.repair(pack(original), distance(weld_distance), max_hole, threads)
    warn(notes)
    result = unpack(parts)
    result.folder = original.folder
    return Repaired(result, is_solid, dict(changes))


class Buffers(NamedTuple):
    """A mesh that is ready to draw.

    Attributes:
        vertices: float32 of the shape (n, 3), measured from `offset`.
        faces: uint32 of the shape (m, 3).
        attributes: A row for each vertex, as float32 or integers of up to 32 bits.
        groups: For each material's name, its slice of `faces`.
        offset: What to add to the vertices. It is zero unless they are doubles far from the origin.
        left_out: What the mesh held and buffers cannot, in words.
    """

    vertices: Array
    faces: Array
    attributes: dict[str, Array]
    groups: dict[str | None, slice]
    offset: Array
    left_out: list[str]


def to_buffers(mesh: Mesh | Source, *, order_for_cache: bool = False, memory_limit: int = MEMORY_LIMIT) -> Buffers:
    """Return triangles with one index a vertex. Vertices are copied where their corners or faces differ."""
    parts = pack(as_mesh(mesh, 0))
    vertices, offset, faces, columns, groups, left_out = _native.buffers(parts, order_for_cache, memory_limit)
    attributes = {key: attribute.values for key, attribute in unpack_attributes(columns).items()}
    slices = {material: slice(start, end) for material, start, end in groups}
    triangles = view(faces).reshape(-1, 3)
    return Buffers(view(vertices).reshape(-1, 3), triangles, attributes, slices, np.array(offset), left_out)
