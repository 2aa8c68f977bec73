#!/usr/bin/env python3
"""validate_shapes.py SHAPE SIZE OUT.ply: write one of the meshes behind docs/validate.md and repair.md.

torus, shuffled, separate, one-point, strip and fan have about SIZE triangles. book has SIZE triangles on
one edge, polygon SIZE corners, and handles genus SIZE. voxels is a random half of a block with SIZE cubes
along its side. damaged is a torus with SIZE segments and several kinds of problem.
holes is a torus of about SIZE triangles with a hole for each thousand. bowl is a cone under a band of a ball,
with a wavy rim of SIZE edges.
"""

import sys
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Faces = NDArray[np.int64]
Mesh = tuple[Points, Faces]
RANDOM = np.random.default_rng(1)


def fanned(quads: Faces) -> Faces:
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def circle(count: int) -> Points:
    angles = np.arange(count) * 2 * np.pi / count
    return np.stack([np.cos(angles), np.sin(angles), 0 * angles], 1)


def ring(around: int, across: int) -> Mesh:
    u, v = circle(around)[:, None], circle(across)[None]
    radius = 1 + 0.4 * v[..., 0]
    points = np.stack(np.broadcast_arrays(radius * u[..., 0], 0.4 * v[..., 1], radius * u[..., 1]), 2)
    grid = np.arange(around * across).reshape(around, across)
    quads = np.stack([np.roll(grid, shift, (0, 1)) for shift in [(0, 0), (0, -1), (-1, -1), (-1, 0)]], 2)
    return points.reshape(-1, 3), fanned(quads.reshape(-1, 4))


def torus(size: int) -> Mesh:
    side = round((size / 2) ** 0.5)
    return ring(side, side)


def shuffled(size: int) -> Mesh:
    points, faces = torus(size)
    order = RANDOM.permutation(len(points))
    return points[np.argsort(order)], order[faces[RANDOM.permutation(len(faces))]]


def separate(size: int) -> Mesh:
    points, faces = torus(size)
    return points[faces.ravel()], np.arange(faces.size).reshape(-1, 3)


def one_point(size: int) -> Mesh:
    points, faces = torus(size)
    return 0 * points, faces


def strip(size: int) -> Mesh:
    k = np.arange(size + 2)
    return np.stack([k // 2, k % 2, 0.0 * k], 1), np.stack([k, k + 1 + k % 2, k + 2 - k % 2], 1)[:size]


def fan(size: int) -> Mesh:
    k = np.arange(size)
    return np.vstack([circle(size), [0, 0, 1]]), np.stack([k, (k + 1) % size, 0 * k + size], 1)


def book(size: int) -> Mesh:
    k = np.arange(size)
    return np.vstack([[0, 0, -1], [0, 0, 1], circle(size)]), np.stack([k % 2, 1 - k % 2, k + 2], 1)


def polygon(size: int) -> Mesh:
    return circle(size), np.arange(size)[None]


def cubes(solid: NDArray[np.bool_]) -> Mesh:
    padded, corners = np.pad(solid, 1), []
    for axis in range(3):
        steps = np.roll(np.array([[1, 0, 0], [1, 1, 0], [1, 1, 1], [1, 0, 1]]), axis, 1)
        ahead = np.roll(padded, -1, axis)
        corners.append(np.argwhere(padded & ~ahead)[:, None] + steps)
        corners.append(np.argwhere(~padded & ahead)[:, None] + steps[::-1])
    keys, quads = np.unique(np.ravel_multi_index(np.vstack(corners).T, padded.shape).T, return_inverse=True)
    return np.stack(np.unravel_index(keys, padded.shape), 1).astype(np.float64), fanned(quads.reshape(-1, 4))


def voxels(size: int) -> Mesh:
    return cubes(RANDOM.random((size, size, size)) < 0.5)


def handles(size: int) -> Mesh:
    plate = np.ones((2 * size + 1, 3, 1), bool)
    plate[1::2, 1] = False
    return cubes(plate)


def damaged(size: int) -> Mesh:
    across = size // 2
    points, faces = ring(size, across)
    centres = points[faces].mean(1)

    def near(point: list[float], radius: float) -> NDArray[np.bool_]:
        return np.asarray(np.linalg.norm(centres - point, axis=1) < radius)

    flipped, holes = near([-0.55, 0.3, 1.1], 0.26), near([0.8, 0.3, 0.95], 0.27) | near([-1, -0.4, -0.2], 0.2)
    faces[flipped] = faces[flipped, ::-1]
    repeated = faces[near([0.15, 0.1, 1.38], 0.1)]
    base = np.arange(size * 19 // 32, size * 23 // 32) * across + across // 4
    tops = len(points) + np.arange(len(base))
    fin = fanned(np.stack([base[:-1], base[1:], tops[1:], tops[:-1]], 1))
    points = np.vstack([points, points[base] + [0, 0.3, 0]])
    tip, rim = size * 7 // 8 * across + across // 4, len(points) + np.arange(12)
    cone = np.stack([0 * rim + tip, rim, np.roll(rim, -1)], 1)
    lid = np.stack([0 * rim + rim[0], np.roll(rim, -1), rim], 1)[1:-1]
    points = np.vstack([points, points[tip] + 0.2 * circle(12)[:, [0, 2, 1]] + [0, 0.45, 0]])
    link_points, link = ring(size // 2, across // 2)
    link_points = 0.33 * link_points[:, [1, 2, 0]] + [-1.25, 0.35, 0.45]
    parts = [faces[~holes], repeated, fin, cone, lid, link + len(points)]
    used, faces = np.unique(np.vstack(parts), return_inverse=True)
    return np.vstack([points, link_points])[used], faces.reshape(-1, 3)


def holes(size: int) -> Mesh:
    points, faces = torus(size)
    side, count = round((size / 2) ** 0.5), round((size / 1000) ** 0.5)
    in_hole = np.arange(side) * count % side < 3 * count
    return points, faces[~np.repeat(np.outer(in_hole, in_hole).ravel(), 2)]


def bowl(size: int) -> Mesh:
    rows, around = 20, circle(size)
    wave = 0.1 * around[:, 0] * around[:, 1]
    tilt = np.linspace(0.6, 0.6 + 60 / size, rows)[:, None] + wave
    points = np.sin(tilt)[..., None] * around + np.cos(tilt)[..., None] * [0, 0, 1]
    grid = np.arange(rows * size).reshape(rows, size)
    after = np.roll(grid, -1, 1)
    band = fanned(np.stack([grid[:-1], grid[1:], after[1:], after[:-1]], 2).reshape(-1, 4))
    cone = np.stack([after[-1], grid[-1], 0 * grid[-1] + grid.size], 1)
    return np.vstack([points.reshape(-1, 3), [0, 0, -1]]), np.vstack([band, cone])


def write(path: str, points: Points, faces: Faces) -> None:
    count_type, count_name = ("u1", "uchar") if faces.shape[1] < 256 else ("<u4", "uint")
    rows = np.empty(len(faces), [("count", count_type), ("vertices", "<i4", faces.shape[1])])
    rows["count"], rows["vertices"] = faces.shape[1], faces
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(points)}"]
    header += [f"property float {axis}" for axis in "xyz"]
    header += [f"element face {len(faces)}", f"property list {count_name} int vertex_indices", "end_header\n"]
    with open(path, "wb") as file:
        file.write("\n".join(header).encode())
        points.astype("<f4").tofile(file)
        rows.tofile(file)


SHAPES: dict[str, Callable[[int], Mesh]] = {
    make.__name__.replace("_", "-"): make
    for group in [
        [torus, shuffled, separate, one_point, strip, fan, book, polygon, voxels, handles],
        [damaged, holes, bowl],
    ]
    for make in group
}

if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in SHAPES or not sys.argv[2].isdigit():
        sys.exit(__doc__)
    write(sys.argv[3], *SHAPES[sys.argv[1]](int(sys.argv[2])))
