"""The mesh and its parts, as plain Python objects around numpy arrays."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import NO_ROW, Array, as_indices, as_points, as_values
from ._errors import InvalidError

Domain: TypeAlias = Literal["vertex", "corner", "face", "element"]


class Polygons:
    """Faces that differ in their number of corners. `polygons[i]` gives the vertices of one.

    Attributes:
        indices: The vertex of each corner, face after face.
        sizes: The number of corners of each face.
    """

    def __init__(self, indices: ArrayLike, sizes: ArrayLike) -> None:
        self.indices = as_indices(indices, "faces").reshape(-1)
        self.sizes = as_indices(sizes, "sizes").reshape(-1)
        self._ends = np.cumsum(self.sizes, dtype=np.int64)
        if self._ends[-1:].sum() != len(self.indices):
            raise InvalidError("the sizes of the polygons do not add up to their indices")

    def __len__(self) -> int:
        return len(self.sizes)

    def __getitem__(self, face: int) -> Array:
        end = int(self._ends[face])
        return self.indices[end - int(self.sizes[face]) : end]

    def __iter__(self) -> Iterator[Array]:
        return (self[face] for face in range(len(self)))

    def __repr__(self) -> str:
        return f"<meshz.Polygons: {len(self)} with {len(self.indices)} corners>"


FacesLike: TypeAlias = ArrayLike | Polygons | Sequence[Sequence[int]] | None


def as_faces(given: FacesLike) -> Array | Polygons:
    """Return an array with a row for each face, or `Polygons` if they differ in length."""
    if isinstance(given, Polygons):
        return given
    try:
        array = np.asarray(() if given is None else given)
    except ValueError:
        array = np.fromiter(given, object)  # type: ignore[arg-type]
    if array.dtype.kind == "O" and array.ndim == 1 and all(hasattr(face, "__len__") for face in array):
        return Polygons([vertex for face in array for vertex in face], [len(face) for face in array])
    if array.shape == (0,):
        return np.empty((0, 3), np.uint32)
    if array.ndim != 2:
        raise InvalidError(f"faces must have the shape (n, corners) or be lists of vertices, not {array.shape}")
    return as_indices(array, "faces")


class Attribute:
    """Data on the vertices, corners or faces of a mesh.

    Attributes:
        values: The table, of the shape (rows,) or (rows, width): numbers or strings.
        domain: What it is attached to. Corners are numbered face after face.
        role: "normal", "texcoord", "color" or "tangent", which pick its predictor and its precision, or "other",
            which is kept exactly. With None, an attribute of one of those four names has that role.
        rows: If given, item i has the row `rows[i]`, or none if that is -1 or `NO_ROW`. That is how an OBJ holds its
            texture coordinates and materials. Otherwise item i has row i.
        starts: If given, item i has the list `values[starts[i]:starts[i + 1]]`.
        name: Its name in a file, where that is not its key in the mesh.
    """

    NO_ROW = NO_ROW

    def __init__(
        self,
        values: ArrayLike,
        domain: Domain = "vertex",
        role: str | None = None,
        *,
        rows: ArrayLike | None = None,
        starts: ArrayLike | None = None,
        name: str | None = None,
    ) -> None:
        self.values = as_values(values, "an attribute")
        self.domain, self.role, self.name = domain, role, name
        self.rows = None if rows is None else as_indices(rows, "rows", lowest=-1).reshape(-1)
        self.starts = None if starts is None else as_indices(starts, "starts").reshape(-1)

    def dense(self) -> Array:
        """Return one row for each item, with zeros or empty strings for those that have none."""
        if self.starts is not None:
            raise InvalidError("an attribute of lists has no one row for each item")
        if self.rows is None:
            return self.values
        blank = np.full((1, *self.values.shape[1:]), "" if self.values.dtype.kind == "O" else 0, self.values.dtype)
        table: Array = np.concatenate([self.values, blank])
        return table[np.where(self.rows == NO_ROW, len(self.values), self.rows)]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.dense(), dtype) if copy else np.asarray(self.dense(), dtype)

    def __repr__(self) -> str:
        layout = ", indexed" if self.rows is not None else ", lists" if self.starts is not None else ""
        kind = "str" if self.values.dtype.kind == "O" else self.values.dtype
        return f"<meshz.Attribute on each {self.domain}: {kind} {self.values.shape}{layout}>"


def as_attribute(given: Attribute | ArrayLike, domain: Domain = "vertex") -> Attribute:
    """Return `given`, or an attribute of its values."""
    return given if isinstance(given, Attribute) else Attribute(given, domain)


@dataclass(eq=False)
class Element:
    """A table of `count` rows beside the vertices and faces, such as an OBJ's lines or a PLY's edges."""

    name: str
    count: int
    attributes: dict[str, Attribute] = field(default_factory=dict)


class Mesh:
    """A polygon mesh or a point cloud, with everything that its file held.

    Arrays of any number type and layout are taken, and so are lists. One that has the right type already is not
    copied. `normals`, `texcoords` and `colors` have a row for each vertex, and become the attributes "normal",
    "texcoord" and "color"; so does a plain array among `attributes`.

    Attributes:
        vertices: An array of the shape (n, 3), of float32 or float64.
        faces: An array of uint32 of the shape (m, corners), or `Polygons` if the faces differ in size.
        attributes: Each `Attribute` by its name. A second one of a name has the key "domain:name".
        elements: Further tables.
        metadata: Comments and the like, as pairs of a key and bytes.
        origin: The format and encoding that it was read from, such as ("ply", "text").
        order_matters: Whether compression must keep the order of vertices and faces.
        folder: Where its materials and textures are looked for when it is written as glTF.
    """

    def __init__(
        self,
        vertices: ArrayLike,
        faces: FacesLike = None,
        *,
        normals: ArrayLike | None = None,
        texcoords: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        attributes: Mapping[str, Attribute | ArrayLike] | None = None,
    ) -> None:
        self.vertices = as_points(vertices)
        self.faces = as_faces(faces)
        given = [("normal", normals), ("texcoord", texcoords), ("color", colors), *(attributes or {}).items()]
        self.attributes = {name: as_attribute(values) for name, values in given if values is not None}
        self.elements: list[Element] = []
        self.metadata: list[tuple[str, bytes]] = []
        self.origin: tuple[str, str] | None = None
        self.order_matters = False
        self.folder: Path | None = None

    def __repr__(self) -> str:
        vertices, faces = as_points(self.vertices), as_faces(self.faces)
        noun = "polygon" if isinstance(faces, Polygons) or faces.shape[1] != 3 else "triangle"
        text = f"{len(vertices):,} {'vertex' if len(vertices) == 1 else 'vertices'} ({vertices.dtype})"
        text += f" and {len(faces):,} {noun}{'' if len(faces) == 1 else 's'}"
        names = ", ".join(map(repr, self.attributes))
        return f"<meshz.Mesh of {text}{', with ' if names else ''}{names}>"
