"""Reading and writing every format."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple, TypeAlias, overload

from . import _native
from ._errors import Error, InvalidError, warn
from ._mesh import Mesh
from ._wire import pack, unpack

PathLike: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = PathLike | bytes | bytearray | memoryview | BinaryIO

MEMORY_LIMIT = 4 << 30


class Home(NamedTuple):
    """Where the files that a mesh or a scene names are looked for, and the folder that they may not leave."""

    folder: Path | None
    root: PathLike | None


class File(NamedTuple):
    """The contents of a file. Messages about it begin with `prefix`."""

    data: bytes
    home: Home
    memory_limit: int
    prefix: str


@contextmanager
def opened(source: Source, root: PathLike | None = None, memory_limit: int = MEMORY_LIMIT) -> Iterator[File]:
    """Read `source`, and name it in the errors that follow."""
    folder, prefix = None, ""
    if isinstance(source, str | os.PathLike):
        # It is read and not mapped, since a mapped file that shrinks would end the interpreter.
        data, folder, prefix = Path(source).read_bytes(), Path(source).absolute().parent, f"{os.fspath(source)}: "
    else:
        content = source.read() if hasattr(source, "read") else source
        try:
            data = content if isinstance(content, bytes) else memoryview(content).tobytes()
        except TypeError:
            raise TypeError(f"expected a path, bytes or a binary file, not {type(content).__name__}") from None
    try:
        yield File(data, Home(folder, root), memory_limit, prefix)
    except Error as error:
        error.args = (f"{prefix}{error}",)
        raise


def load(file: File, is_meshz: bool, threads: int) -> Mesh:
    """Return the mesh in `file`. With `is_meshz`, other formats are refused."""
    parts, notes = _native.read(file, is_meshz, threads)
    warn(notes, file.prefix)
    mesh = unpack(parts)
    mesh.folder = file.home.folder
    return mesh


def read(source: Source, *, root: PathLike | None = None, memory_limit: int = MEMORY_LIMIT, threads: int = 0) -> Mesh:
    """Read a mesh of any format that the command takes, .meshz included, told apart by content.

    `source` is a path, bytes or a binary file. A glTF scene is flattened to one mesh; the files that it names must
    lie within its folder, or within `root`.
    """
    with opened(source, root, memory_limit) as file:
        return load(file, False, threads)


def as_mesh(given: Mesh | Source, threads: int) -> Mesh:
    """Return `given`, or the mesh in that file."""
    return given if isinstance(given, Mesh) else read(given, threads=threads)


@overload
def write(
    mesh: Mesh,
    destination: None = None,
    *,
    format: str | None = None,
    ascii: bool | None = None,
    triangulate: bool = False,
    split_vertices: bool = False,
    float: bool = False,
    root: PathLike | None = None,
    threads: int = 0,
) -> bytes: ...
@overload
def write(
    mesh: Mesh,
    destination: PathLike | BinaryIO,
    *,
    format: str | None = None,
    ascii: bool | None = None,
    triangulate: bool = False,
    split_vertices: bool = False,
    float: bool = False,
    root: PathLike | None = None,
    threads: int = 0,
) -> None: ...
def write(
    mesh: Mesh,
    destination: PathLike | BinaryIO | None = None,
    *,
    format: str | None = None,
    ascii: bool | None = None,
    triangulate: bool = False,
    split_vertices: bool = False,
    float: bool = False,
    root: PathLike | None = None,
    threads: int = 0,
) -> bytes | None:
    """Write a mesh to a path, which is replaced if it exists, or to a binary file. Without either, return the bytes.

    The format is `format`, such as "ply" or "glb", else that of the path's extension, else the mesh's original
    one, else PLY. A "meshz" keeps every number and the order. `ascii` chooses text or binary, and the other options
    are those of `meshz convert`. What the format cannot hold is named in a `LossWarning`.
    """
    if not isinstance(mesh, Mesh):
        raise TypeError(f"expected a Mesh, not {type(mesh).__name__}")
    extension = Path(destination).suffix[1:] if isinstance(destination, str | os.PathLike) else ""
    format = (format or extension or (mesh.origin[0] if mesh.origin else "ply")).lower()
    shaping = {"triangulate": triangulate, "split_vertices": split_vertices, "float": float}
    if format != "meshz":
        asked: dict[str, object] = {"format": format, "ascii": ascii, **shaping}
        data, notes = _native.write(pack(mesh), Home(mesh.folder, root), asked, threads)
    elif ascii or any(shaping.values()):
        raise InvalidError("a .meshz holds the mesh as it is; leave out ascii, triangulate, split_vertices and float")
    else:
        data, notes = _native.compress(pack(mesh), None, {"lossless": True, "keep_order": True}, threads)
    warn(notes)
    if destination is None:
        return data
    if isinstance(destination, str | os.PathLike):
        Path(destination).write_bytes(data)
    else:
        destination.write(data)
    return None


def to_glb(
    source: Mesh | Source, *, root: PathLike | None = None, memory_limit: int = MEMORY_LIMIT, threads: int = 0
) -> bytes:
    """Return a GLB: the whole scene of a compressed scene or a glTF, or a scene that shows any mesh."""
    if isinstance(source, Mesh):
        return write(source, format="glb", root=root, threads=threads)
    with opened(source, root, memory_limit) as file:
        data, notes = _native.to_glb(file, threads)
    warn(notes, file.prefix)
    return data
