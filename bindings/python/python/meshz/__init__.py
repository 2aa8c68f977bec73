"""Compress, validate, simplify and inspect 3D meshes without losing their data.

>>> import meshz
>>> mesh = meshz.Mesh([[0, 0, 0], [1, 0, 0], [0, 1, 0]], [[0, 1, 2]])
>>> meshz.decompress(meshz.compress(mesh, bits=14))
<meshz.Mesh of 3 vertices (float64) and 1 triangle>
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import (
    DamagedError,
    Error,
    InvalidError,
    LimitError,
    LossWarning,
    MalformedError,
    MeshWarning,
    TruncatedError,
    UnsupportedError,
)
from ._native import VERSION as __version__

__all__ = [
    "Attribute",
    "Buffers",
    "DamagedError",
    "Element",
    "Error",
    "InvalidError",
    "LimitError",
    "LossWarning",
    "MalformedError",
    "Mesh",
    "MeshWarning",
    "Polygons",
    "Repaired",
    "TruncatedError",
    "UnsupportedError",
    "__version__",
    "compare",
    "compress",
    "decompress",
    "from_trimesh",
    "inspect",
    "levels",
    "read",
    "repair",
    "simplify",
    "to_buffers",
    "to_glb",
    "to_trimesh",
    "validate",
    "write",
]

if TYPE_CHECKING:
    from ._coding import compress, decompress, inspect, levels
    from ._files import read, to_glb, write
    from ._mesh import Attribute, Element, Mesh, Polygons
    from ._tools import Buffers, Repaired, compare, repair, simplify, to_buffers, validate
    from ._trimesh import from_trimesh, to_trimesh
else:

    def __getattr__(name: str) -> object:
        # The rest is loaded on first use, so that the command does not wait for numpy.
        if name in __all__:
            for module in ("._mesh", "._files", "._coding", "._tools", "._trimesh"):
                if found := getattr(import_module(module, __name__), name, None):
                    globals()[name] = found
                    return found
        raise AttributeError(f"module 'meshz' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
