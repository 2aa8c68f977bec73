"""Generated files with each kind of data, and the options that they are compressed with."""

import math
import random
import struct
from collections.abc import Sequence

from shapes import HOLES, TOPOLOGIES, Point, Shape, dirty, lattice, prism, ring, sheet, sphere, torus

TYPES = {"b": "char", "B": "uchar", "h": "short", "H": "ushort", "i": "int", "I": "uint"}
TYPES |= {"q": "int64", "Q": "uint64", "f": "float", "d": "double"}
# Each column has a key "names:code" with a code of `struct`. One that ends in "*" is a list.
Columns = dict[str, Sequence[Sequence[float]]]


def ply(shape: Shape, vertex: Columns, face: Columns, code: str = "f", **elements: Columns) -> bytes:
    header, body = ["ply", "format binary_little_endian 1.0", 'comment generated, generated, "100%" generated'], b""
    tables: dict[str, Columns] = {
        "vertex": {f"x y z:{code}": shape.points, **vertex},
        "face": {"vertex_indices:i*": shape.faces, **face},
    }
    for name, columns in (tables | elements).items():
        header.append(f"element {name} {len(next(iter(columns.values())))}")
        codes = [key.split(":")[1] for key in columns]
        for key, kind in zip(columns, codes, strict=True):
            spelled = ("list uchar " if "*" in kind else "") + TYPES[kind[0]]
            header += [f"property {spelled} {column}" for column in key.split(":")[0].split()]
        for row in zip(*columns.values(), strict=True):
            for kind, values in zip(codes, row, strict=True):
                body += bytes([len(values)] if "*" in kind else []) + struct.pack(f"<{len(values)}{kind[0]}", *values)
    return "\n".join([*header, "end_header", ""]).encode() + body


def unit(v: Sequence[float]) -> Point:
    return tuple(x / (math.hypot(*v) or 1) for x in v)


def area(shape: Shape, face: list[int]) -> Point:
    a, b, c = (shape.points[v] for v in face[:3])
    return tuple(
        (b[k - 2] - a[k - 2]) * (c[k - 1] - a[k - 1]) - (b[k - 1] - a[k - 1]) * (c[k - 2] - a[k - 2]) for k in range(3)
    )


def normals(shape: Shape, by_area: bool = True) -> list[Point]:
    shares = [(face, area(shape, face) if by_area else unit(area(shape, face))) for face in shape.faces]
    return [unit([sum(n[k] for face, n in shares if v in face) for k in range(3)]) for v in range(len(shape.points))]


def scan(shape: Shape) -> bytes:
    """Normals, colours and texture coordinates on vertices. One normal is zero, one NaN, and some too long."""
    directions = [tuple(x * (1.5 if v % 9 == 0 else 1) for x in n) for v, n in enumerate(normals(shape, False))]
    directions[3:5] = [(0, 0, 0), (math.nan, 0, 1)]
    vertex: Columns = {
        "nx ny nz:f": directions,
        "s t:f": [(x / 8, y / 8) for x, y, _ in shape.points],
        "red green blue:B": [[int(120 + 100 * math.sin(z)) + k for k in (0, 9, 20)] for _, _, z in shape.points],
    }
    return ply(shape, vertex, {"red green blue:B": [(200, 0, 50 * (k // 12 % 3)) for k in range(len(shape.faces))]})


def every_type() -> bytes:
    rng, shape = random.Random(3), sheet(4).triangulated()
    vertex: Columns = {}
    for code in "bBhHiIqQ":
        size = 2 ** (8 * struct.calcsize(code))
        low = -size // 2 if code.islower() else 0
        extremes = [[low], [low + size - 1]]
        vertex[f"of_{TYPES[code]}:{code}"] = extremes + [[low + rng.randrange(size)] for _ in shape.points[2:]]
    odd = [math.nan, math.inf, -math.inf, -0.0, 0.0, 1e-42, 3e38]
    for code in "fd":
        vertex[f"of_{TYPES[code]}:{code}"] = [[x] for x in odd + [rng.gauss(0, 1) for _ in shape.points[7:]]]
    vertex["constant:f"] = [[0.25]] * 16
    vertex["samples:f*"] = [[0.5 * k for k in range(v % 4)] for v in range(16)]
    corners: Columns = {"texcoord:f*": [[x / 4 for v in face for x in shape.points[v][:2]] for face in shape.faces]}
    edges: Columns = {"vertex1 vertex2:i": [face[:2] for face in shape.faces]}
    return ply(shape, vertex, corners, edge=edges, camera={"focus:d": [[35.5]]})


def split_seams() -> bytes:
    """A vertex for each corner of each quad, as game exporters write them, and an unused one."""
    quads = torus(10, 8)
    points = [quads.points[v] for face in quads.faces for v in face] + [(0, 0, 0)]
    shape = Shape(points, [list(range(4 * k, 4 * k + 4)) for k in range(len(quads.faces))]).triangulated()
    return ply(shape, {"nx ny nz:f": normals(shape), "s t:f": [(x / 8, y / 8) for x, y, _ in points]}, {})


def obj(shape: Shape) -> bytes:
    """Texture coordinates with seams and unused rows, smooth and flat normals, names, lines and points."""
    count = len(shape.points)
    lines = ["# generated", "mtllib two words.mtl"]
    lines += [f"v {x:.6f} {y:.6f} {z:.6f}" for x, y, z in shape.points]
    lines += [f"vt {x / 16 + chart:.5f} {z / 4:.5f}" for chart in (0, 0.5, 0) for x, _, z in shape.points]
    directions = normals(shape) + [unit(area(shape, face)) for face in shape.faces]
    lines += [f"vn {x:.4f} {y:.4f} {z:.4f}" for x, y, z in directions]
    for k, face in enumerate(shape.faces):
        if k % 7 == 6:
            lines += [f"g part {k // 14}", f"usemtl {['oak', 'grès'][k // 7 % 2]}"]
        chart = 3 * k // len(shape.faces)
        corners = [(v + 1, "" if k < 2 else v + 1 + chart * count, count + k + 1 if chart else v + 1) for v in face]
        lines.append("f " + " ".join("/".join(map(str, corner)) for corner in corners))
    return "\n".join([*lines, "l 1 2 3", "g wire", "l 4 5", "p 6", ""]).encode()


def stl(shape: Shape) -> bytes:
    data = b"generated".ljust(80) + struct.pack("<I", len(shape.faces))
    for k, face in enumerate(shape.faces):
        corners = [-0.0 if x == 0 and k % 2 else x for v in face for x in shape.points[v]]
        data += struct.pack("<12fH", *unit(area(shape, face)), *corners, k // 10)
    return data


def odd_positions() -> Shape:
    shape = sheet(4).triangulated()
    shape.points[5:8] = [(math.nan, 1, -0.0), (1, math.inf, 1e-40), (-math.inf, 3, 0)]
    return shape


def repeated_parts() -> bytes:
    part = sheet(7).triangulated()
    mirrored = Shape([(x, -y, z) for x, y, z in part.points], [face[::-1] for face in part.faces])
    shape = part.beside(part).beside(mirrored)
    return ply(shape, {"nx ny nz:f": normals(shape), "s t:f": [(x / 32, y / 32) for x, y, _ in shape.points]}, {})


def assembly() -> bytes:
    """Copies of two parts, turned from axis to axis, with seams, normals, colours and a scalar."""
    rng = random.Random(5)

    def part(side: int) -> Shape:
        return lattice(side, side, lambda i, j: (3 * i + rng.randrange(2), 3 * j, rng.randrange(5))).triangulated()

    first, second = part(7), part(6)
    turned = Shape([(y, z, x) for x, y, z in first.points], first.faces)
    shape = first.beside(second).beside(first).beside(second).beside(turned).beside(turned)
    vertex: Columns = {
        "red green blue alpha:B": [[int(6 * (y + k * z)) % 256 for k in range(4)] for _, y, z in shape.points],
        "quality:f": [[math.sin(x / 40) + y / 9 + z / 7] for x, y, z in shape.points],
        "nx ny nz:f": normals(shape),
    }
    charts = [sum(shape.points[v][1] for v in face) // 20 for face in shape.faces]
    texture = [
        [x / 32 + chart for v in face for x in shape.points[v][1:]]
        for face, chart in zip(shape.faces, charts, strict=True)
    ]
    return ply(shape, vertex, {"texcoord:f*": texture})


def regular_shapes() -> dict[str, Shape]:
    """What the levels above fast look for: rows, repeated coordinates, a mirror plane and turned copies."""
    rng = random.Random(3)
    noise = [[rng.random() for _ in range(24)] for _ in range(24)]
    part = lattice(9, 9, lambda i, j: (i + noise[i][j], j + noise[j][i], noise[i + 9][j]))
    turned = Shape([(0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z) for x, y, z in part.points], part.faces)
    shaken = Shape([(x + 0.004 * rng.random(), y, z) for x, y, z in part.points], part.faces)
    shapes = {
        "rows": lattice(20, 20, lambda i, j: (i + noise[0][i], j + noise[1][j], noise[i][j])),
        "extruded": lattice(4, 90, lambda i, j: (j + noise[j % 24][j // 24], noise[j // 24][j % 24], rng.random() + i)),
        "mirror": lattice(14, 21, lambda i, j: (j - 10, i + noise[i][abs(j - 10)], noise[abs(j - 10)][i])),
        "turned": part.beside(turned).beside(shaken),
    }
    return {name: shape.triangulated() for name, shape in shapes.items()}


def rough(side: int, seed: int) -> Shape:
    rng = random.Random(seed)
    return lattice(side, side, lambda i, j: (i + rng.random(), j + rng.random(), rng.random()))


def rare_shapes() -> dict[str, Shape]:
    """Extreme valences, larger tANS tables, corrected weights, and twins that share a motion or lie on rulers."""
    rng = random.Random(6)
    heights = [30 * rng.random() for _ in range(12)]
    base = rough(12, 1).triangulated()
    terraces = Shape([(x, y, rng.choice(heights)) for x, y, _ in base.points], base.faces)
    first, second = rough(6, 2).triangulated(), rough(8, 3).triangulated()
    inside_out = Shape(second.points, [face[::-1] for face in second.faces])
    pairs = first.plus(first.moved(16, 0)).plus(second.moved(0, 16)).plus(inside_out.moved(16, 16))
    fan = Shape([(0, 0, 1), *ring(14, 1, 0)], [[0, k, k + 1] for k in range(13, 0, -1)])
    return {
        "valences": torus(20, 15).without(3, 4, 100).triangulated().flipped(900).beside(fan),
        "grid": lattice(48, 44, lambda i, j: (i, j, 0)),
        "motions": pairs.plus(first.moved(7, 33)).plus(first.moved(29, 41)),
        "terraces": terraces.beside(terraces),
    }


def data_cases() -> dict[str, tuple[bytes, str]]:
    disc, model = sheet(7).triangulated(), obj(torus(6, 5).beside(prism(5)))
    far = Shape([(x + 512345, y + 5123456, z) for x, y, z in disc.points], disc.faces)
    cases = {
        "bits-1": (disc.off(), "--bits 1"),
        "bits-30": (ply(disc, {}, {}, "d"), "--bits 30"),
        "error": (far.off(), "--error 0.01"),
        "chunks": (HOLES.off(), "--chunk-triangles 60"),
        "chunks-dirty": (dirty().off(), "--chunk-triangles 16 --keep-order"),
        "chunks-model": (model, "--chunk-triangles 30"),
        "chunks-ordered": (model, "--chunk-triangles 30 --keep-order"),
        "order-rows": (HOLES.off(), "--keep-order"),
        "order-random": (HOLES.shuffled().off(), "--keep-order"),
        "order-model": (obj(sphere(5, 8).shuffled()), "--keep-order --lossless"),
        "order-scan": (scan(dirty()), "--keep-order --chunk-triangles 20"),
        "order-welded": (split_seams(), "--keep-order --chunk-triangles 60"),
        "face-normals": (ply(disc, {}, {"nx ny nz:f": [unit(area(disc, face)) for face in disc.faces]}), ""),
        "exact-decimals": (far.off(), "--lossless"),
        "exact-digits": (Shape([(x**5, y * 1e3, z) for x, y, z in disc.points], disc.faces).off(".4g"), "--lossless"),
        "exact-doubles": (ply(sphere(4, 8), {}, {}, "d"), "--lossless"),
    }
    both_ways = {
        "odd-positions": ply(odd_positions(), {}, {}),
        "scan": scan(disc),
        "every-type": every_type(),
        "model": model,
        "stl": stl(sphere(4, 8)),
        "welded": split_seams(),
        "twins": repeated_parts(),
    }
    for name, source in both_ways.items():
        cases |= {name: (source, ""), f"{name}-exact": (source, "--lossless")}
    return cases


def terraces() -> bytes:
    """An OBJ with flat shading, in which about half of the edges are hard."""
    rng = random.Random(8)
    shape = lattice(14, 14, lambda i, j: (2 * i, 2 * j, 3 * (rng.randrange(5) == 0))).triangulated()
    directions = [tuple(unit(area(shape, face))) for face in shape.faces]
    rows = list(dict.fromkeys(directions))
    lines = [f"v {x} {y} {z}" for x, y, z in shape.points] + [f"vn {x:.6f} {y:.6f} {z:.6f}" for x, y, z in rows]
    for face, direction in zip(shape.faces, directions, strict=True):
        lines.append("f " + " ".join(f"{vertex + 1}//{rows.index(direction) + 1}" for vertex in face))
    return "\n".join([*lines, ""]).encode()


def bulk_cases() -> dict[str, tuple[bytes, str]]:
    disc = sheet(9).triangulated()
    columns: Columns = {
        "nx ny nz:f": [[x * (k % 4) / 2 for x in normal] for k, normal in enumerate(normals(disc))],
        "shade:f": [[round(int(x + y) % 3 / 7, 6)] for x, y, _ in disc.points],
        "time:d": [[5e9 + math.sin(x + y)] for x, y, _ in disc.points],
        "mark:i": [[7 * (k == 40)] for k in range(len(disc.points))],
    }
    return {
        "polygons": (TOPOLOGIES["polygons"].off(), ""),
        "assembly": (assembly(), ""),
        "facets": (terraces(), ""),
        "rounded": (ply(disc, columns, {}), "--attribute-bits time=9"),
    }
