"""Converts generated meshes between all formats, and checks what other programs get from the results.

Usage: check.py MESHZ

A program must get every value from the plain conversion, or else once the options are given that its warnings name.
Only what `limits` lists is excused, and docs/formats.md lists the same.
"""

import logging
import re
import subprocess
import sys
import tempfile
from collections import Counter
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
from meshes import Mix, Numbers, Surface, write_sources
from programs import READERS

ALL = {"faces", "colors", "normals", "texcoords", "textures"}
HOLDS = {
    "ply": ALL,
    "obj": ALL,
    "off": ALL - {"textures"},
    "stl": {"faces"},
    "drc": ALL - {"textures"},
    "glb": ALL - {"textures"},
    "3mf": {"faces"},
}
TOLERANCES = {"colors": 0.1, "normals": 0.005, "texcoords": 0.001, "textures": 0.0}
OPTIONS = re.compile(r"--(?:triangulate|split-vertices|float)")


def limits(reader: str, target: str, mix: Mix) -> set[str]:
    """What a program does not take from a format in any form."""
    has_normals, has_texcoords = mix.normals != "none", mix.texcoords != "none"
    cases = [
        (reader != "Draco" and target == "drc", ALL),
        (reader == "Draco" and target in ("off", "glb", "3mf"), ALL),
        (reader == "Draco" and target == "ply", {"texcoords", "textures"}),
        (reader == "Draco" and target == "obj", {"colors", "textures"}),
        (reader == "MeshLab" and target == "off", {"texcoords"}),
        (reader == "assimp" and target == "off" and has_normals, {"colors", "texcoords"}),
        (reader == "trimesh" and target == "off", {"colors", "normals", "texcoords"}),
        (reader == "trimesh" and has_texcoords, {"colors"}),
        (reader in ("assimp", "trimesh") and target == "ply" and mix.textures > 1, {"textures"}),
    ]
    return {feature for applies, features in cases if applies for feature in features}


Corners = list[tuple[Numbers, Numbers]]


def matches(these: Corners, those: Corners, tolerance: float) -> bool:
    """Whether each corner of either list has one in the other at its place and with its value."""
    if not these or not those:
        return False
    a, b = (np.array([place + value for place, value in corners]) for corners in (these, those))
    gaps = np.abs(a[:, None] - b[None])
    alike = (gaps[..., :3].max(axis=2) < 0.001) & (gaps[..., 3:].max(axis=2, initial=0) <= tolerance)
    return bool(alike.any(axis=0).all() and alike.any(axis=1).all())


def shape(surface: Surface) -> list[float]:
    """The number of triangles and their summed normals, which tell a lost or flipped face however it is split."""
    fans = [(face[0], b, c) for face in surface.faces for b, c in pairwise(face[1:])]
    return [len(fans), *sum((np.cross(np.subtract(b, a), np.subtract(c, a)) for a, b, c in fans), np.zeros(3))]


def linear(level: float) -> float:
    """A level of sRGB as glTF has it."""
    share = level / 255
    return float(255 * (share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4))


def faults(reader: str, path: Path, wanted: Surface) -> set[str]:
    tolerances = TOLERANCES
    if path.suffix == ".glb" and "colors" in wanted.corners:
        wanted.corners["colors"] = [(place, tuple(map(linear, color))) for place, color in wanted.corners["colors"]]
        # Some programs cut them to bytes.
        tolerances = TOLERANCES | {"colors": 1.01}
    try:
        got = READERS[reader](path)
    except Exception:  # noqa: BLE001 - each program refuses in its own way
        return {"faces", *wanted.corners}
    wrong = {
        name
        for name, corners in wanted.corners.items()
        if not matches(corners, got.corners.get(name, []), tolerances[name])
    }
    places: list[Corners] = [[(point, ()) for face in side.faces for point in face] for side in (wanted, got)]
    if not matches(places[0], places[1], 0) or not np.allclose(shape(got), shape(wanted), atol=0.01):
        wrong.add("faces")
    return wrong


@cache
def convert(meshz: str, source: Path, target: str, options: frozenset[str]) -> tuple[Path, frozenset[str]]:
    """The result, and the options that the warnings name."""
    path = source.with_name(f"{source.stem}-{source.suffix[1:]}{''.join(sorted(options))}.{target}")
    done = subprocess.run([meshz, "convert", source, "-o", path, *options], check=True, capture_output=True, text=True)
    return path, frozenset(OPTIONS.findall(done.stderr))


def check(meshz: str, mix: Mix, source: Path, target: str, reader: str) -> str:
    asked, options = HOLDS[target] - limits(reader, target, mix), frozenset[str]()
    while asked:
        path, named = convert(meshz, source, target, options)
        wrong = faults(reader, path, mix.surface()) & asked
        if not wrong:
            return "right with options" if options else "right"
        # MeshLab computes its own normals, unless each vertex of a triangle has one. That is not worth a warning.
        if reader == "MeshLab" and wrong == {"normals"}:
            named |= {"--triangulate", "--split-vertices"}
        if named <= options:
            print(f"{source.name} to {target} {' '.join(options)}: {reader} gets wrong {', '.join(sorted(wrong))}")
            return "wrong"
        options |= named
    return "in a format that the program lacks"


def main(meshz: str) -> int:
    logging.disable()
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for mix, source in write_sources(Path(folder)):
            # A mesh that stays in its format keeps the form that it had.
            for target in sorted(HOLDS.keys() - {source.suffix[1:]}):
                tally.update(check(meshz, mix, source, target, reader) for reader in READERS)
    print(", ".join(f"{count} {outcome}" for outcome, count in tally.items()))
    return int(tally["wrong"] > 0 or not tally["right"])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 2 else __doc__)
