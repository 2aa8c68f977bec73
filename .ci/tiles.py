"""Runs the tile recipe of docs/recipes.md, and checks that it resumes and that the tiles meet.

Usage: tiles.py FOLDER_THAT_HOLDS_MESHZ
"""

import itertools
import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

Point = tuple[float, ...]
Node = tuple[int, int]

TILES = list(itertools.product(range(3), range(3)))
CELLS = 24
SPACING = 0.37
# Map coordinates, which single precision cannot hold.
EAST, NORTH = 612_345.0, 5_123_456.0


def require(condition: bool, failure: str) -> None:
    if not condition:
        sys.exit(f"tiles: {failure}")


def terrain(node: Node) -> Point:
    """The surveyed point at a node of the whole terrain. Each tile gets bounds of its own."""
    i, j = node
    x = EAST + SPACING * (i + 0.2 * math.sin(1.3 * i + 2.1 * j))
    y = NORTH + SPACING * (j + 0.2 * math.cos(0.7 * i - 1.9 * j))
    return x, y, 200 + 0.004 * i * j + math.sin(0.3 * i) * math.cos(0.2 * j)


def tile_text(tile: Node) -> str:
    side = range(CELLS + 1)
    points = [terrain((tile[0] * CELLS + i, tile[1] * CELLS + j)) for j in side for i in side]
    lines = ["ply", "format ascii 1.0", f"element vertex {len(points)}"]
    lines += [f"property double {axis}" for axis in "xyz"]
    lines += [f"element face {2 * CELLS**2}", "property list uchar int vertex_indices", "end_header"]
    lines += [" ".join(map(repr, point)) for point in points]
    for i, j in itertools.product(range(CELLS), repeat=2):
        low, high = j * len(side) + i, (j + 1) * len(side) + i
        lines += [f"3 {low} {low + 1} {high + 1}", f"3 {low} {high + 1} {high}"]
    return "\n".join(lines) + "\n"


def recipe() -> str:
    manual = (Path(__file__).parent.parent / "docs" / "recipes.md").read_text(encoding="utf-8")
    blocks: list[str] = re.findall(r"```sh\n(.*?)```", manual, re.DOTALL)
    return next(block for block in blocks if "--joblog" in block)


def shell(script: str, folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["bash", "-ec", script], cwd=folder, capture_output=True, text=True, check=False)


def decoded_copies(packed: Path) -> dict[Node, list[Point]]:
    """Where each node has come to lie in each of the tiles that share it."""
    copies: dict[Node, list[Point]] = {}
    for file in packed.iterdir():
        text = subprocess.check_output(["meshz", "decompress", file, "-o", "-", "--format", "obj"], text=True)
        for line in text.splitlines():
            if line.startswith("v "):
                point = tuple(map(float, line.split()[1:]))
                node = round((point[0] - EAST) / SPACING), round((point[1] - NORTH) / SPACING)
                copies.setdefault(node, []).append(point)
    return copies


def cracks(copies: dict[Node, list[Point]]) -> int:
    return sum(len(set(points)) > 1 for points in copies.values())


def check(folder: Path) -> None:
    script = recipe()
    paths = {tile: folder / "tiles" / f"tile {tile[0]} {tile[1]}.ply" for tile in TILES}
    (folder / "tiles").mkdir()
    for tile, path in paths.items():
        path.write_text(tile_text(tile))

    broken = TILES[4]
    paths[broken].write_text(tile_text(broken)[:1000])
    first = shell(script, folder)
    require(first.returncode != 0, "a broken tile went unnoticed")
    finished = {file: file.stat().st_mtime_ns for file in (folder / "packed").iterdir()}
    require(len(finished) == len(TILES) - 1, f"one broken tile must cost one output\n{first.stderr}")

    paths[broken].write_text(tile_text(broken))
    second = shell(script, folder)
    require(second.returncode == 0, f"resuming failed\n{second.stderr}")
    require(all(file.stat().st_mtime_ns == time for file, time in finished.items()), "finished tiles were redone")

    copies = decoded_copies(folder / "packed")
    require(sum(map(len, copies.values())) == len(TILES) * (CELLS + 1) ** 2, "vertices are missing")
    require(len(copies) == (3 * CELLS + 1) ** 2, "the tiles do not cover the terrain")
    require(cracks(copies) == 0, f"the tiles part at {cracks(copies)} vertices")
    allowed = float(script.split("--error")[1].split()[0])
    moved = max(math.dist(points[0], terrain(node)) for node, points in copies.items())
    require(moved <= allowed, f"a vertex moved by {moved}")

    # With --bits each tile has a grid of its own, so a check that works must find cracks.
    shell("meshz compress -r tiles -o apart --bits 12", folder).check_returncode()
    require(cracks(decoded_copies(folder / "apart")) > 0, "the check finds no cracks where there must be some")
    shared = sum(len(points) > 1 for points in copies.values())
    print(f"{len(TILES)} tiles meet exactly at {shared} vertices; the largest error is {moved:.3g}")


if __name__ == "__main__":
    require(len(sys.argv) == 2, __doc__)
    os.environ["PATH"] = f"{Path(sys.argv[1]).resolve()}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as scratch:
        check(Path(scratch))
