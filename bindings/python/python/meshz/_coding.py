"""From meshes and scenes to .meshz files, and back."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, TypeAlias

from . import _native
from ._errors import warn
from ._files import MEMORY_LIMIT, PathLike, Source, load, opened
from ._mesh import Mesh
from ._wire import distance, pack, unpack

Codec: TypeAlias = Literal["cut-border", "edgebreaker", "strip-tree", "valence", "progressive", "cpm"]


def compress(
    source: Mesh | Source,
    *,
    level: Literal["fast", "balanced", "max"] = "balanced",
    codec: Codec | None = None,
    bits: int | None = None,
    error: float | str | None = None,
    lossless: bool = False,
    keep_order: bool = False,
    normal_bits: int | None = None,
    uv_bits: int | None = None,
    attribute_bits: Mapping[str, int] | None = None,
    chunk_triangles: int | None = None,
    base_vertices: int | None = None,
    root: PathLike | None = None,
    threads: int = 0,
) -> bytes:
    """Return the .meshz of a `Mesh`, or of the mesh or whole glTF scene in a path, bytes or a binary file.

    The options are those of `meshz compress`. Positions are rounded to `bits`, or so that none moves further than
    `error` (a length, or a share of the diagonal such as "0.1%"), or not at all with `lossless`; by default, to a
    sixteenth of the median edge. Vertices and faces change their order unless `keep_order` is given.
    """
    asked: dict[str, object] = {
        "level": level,
        "codec": codec,
        "bits": bits,
        "error": distance(error),
        "lossless": lossless,
        "keep_order": keep_order,
        "normal_bits": normal_bits,
        "uv_bits": uv_bits,
        "attribute_bits": list((attribute_bits or {}).items()),
        "chunk_triangles": chunk_triangles,
        "base_vertices": base_vertices,
    }
    if isinstance(source, Mesh):
        data, notes = _native.compress(pack(source), None, asked, threads)
        warn(notes)
        return data
    with opened(source, root) as file:
        data, notes = _native.compress(None, file, asked, threads)
    warn(notes, file.prefix)
    return data


def decompress(source: Source, *, lod: int | None = None, memory_limit: int = MEMORY_LIMIT, threads: int = 0) -> Mesh:
    """Return the mesh in a .meshz. A scene is flattened; `to_glb` gives it whole.

    `lod` asks for one level of a progressive file, where 0 is the coarsest, and needs only the start of the file.
    A file that would decode to more than `memory_limit` bytes raises `LimitError`.
    """
    with opened(source, None, memory_limit) as file:
        return load(file, True, threads) if lod is None else unpack(_native.decompress_lod(file, lod, threads))


def levels(source: Source | Iterable[bytes], *, memory_limit: int = MEMORY_LIMIT, threads: int = 0) -> Iterator[Mesh]:
    """Yield the levels of a progressive file, coarsest first. Another compressed mesh has one.

    `source` may also be the file's bytes in pieces, as from a download. Each level then comes as soon as it is whole.
    """
    if isinstance(source, str | os.PathLike | bytes | bytearray | memoryview) or hasattr(source, "read"):
        with opened(source) as file:  # type: ignore[arg-type]
            yield from levels([file.data], memory_limit=memory_limit, threads=threads)
        return
    decoder = _native.LodDecoder(memory_limit)
    for piece in source:
        decoder.feed(memoryview(piece).tobytes())
        while parts := decoder.next_lod(threads):
            yield unpack(parts)
    decoder.finish()


def inspect(source: Source) -> dict[str, Any]:
    """Return the header of a .meshz: counts, bounds, precision, attributes, levels, and where the bytes go."""
    with opened(source) as file:
        return dict(json.loads(_native.inspect(file)))
