"""Small glTF scenes that together take every way through the decoder."""

import base64
import json
import math
import struct
from collections.abc import Iterable, Sequence
from typing import Any

CODES = {"b": 5120, "B": 5121, "h": 5122, "H": 5123, "I": 5125, "f": 5126}
TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
SIDE = 4
Json = dict[str, Any]


class Gltf:
    def __init__(self) -> None:
        self.json: Json = {"asset": {"version": "2.0"}}
        self.buffer = b""

    def add(self, key: str, item: Json) -> int:
        self.json.setdefault(key, []).append(item)
        return len(self.json[key]) - 1

    def view(self, data: bytes) -> int:
        view = self.add("bufferViews", {"buffer": 0, "byteOffset": len(self.buffer), "byteLength": len(data)})
        self.buffer += data + bytes(-len(data) % 4)
        return view

    def accessor(self, rows: Sequence[Sequence[float]], code: str = "f") -> int:
        view = self.view(b"".join(struct.pack(f"<{len(row)}{code}", *row) for row in rows))
        entry = {"bufferView": view, "componentType": CODES[code], "count": len(rows), "type": TYPES[len(rows[0])]}
        return self.add("accessors", entry)

    def indices(self, indices: Iterable[int], code: str = "H") -> int:
        return self.accessor([[index] for index in indices], code)

    def mesh(self, *primitives: Json) -> None:
        self.add("nodes", {"mesh": self.add("meshes", {"primitives": primitives})})

    def __bytes__(self) -> bytes:
        uri = "data:application/octet-stream;base64," + base64.b64encode(self.buffer).decode()
        buffers = {"buffers": [{"byteLength": len(self.buffer), "uri": uri}]} if self.buffer else {}
        return json.dumps(self.json | buffers).encode()


def points(shift: float = 0, side: int = SIDE) -> list[list[float]]:
    return [[x + shift, y * 0.7, (x * y % 3) * 0.31] for y in range(side) for x in range(side)]


def triangles(side: int = SIDE) -> list[int]:
    cells = [y * side + x for y in range(side - 1) for x in range(side - 1)]
    return [at + step for at in cells for step in (0, 1, side, 1, side + 1, side)]


def unit(row: Sequence[float]) -> list[float]:
    return [x / math.sqrt(sum(x * x for x in row)) for x in row]


def furnished() -> Gltf:
    """Every kind of attribute, a morph target, and two primitives on the same vertices."""
    gltf = Gltf()
    rows: dict[str, list[list[float]]] = {
        "POSITION": points(),
        "NORMAL": [unit([x, y, 3]) for x, y, _ in points()],
        "TEXCOORD_0": [[x / 3, y] for x, y, _ in points()],
        "COLOR_0": [[x / 3, y / 3, z] for x, y, z in points()],
        "WEIGHTS_0": [[z, 1 - z, 0, 0] for _, _, z in points()],
        "_ID": [[x] for x, _, _ in points()],
        "_HEAT": [[y * z] for _, y, z in points()],
    }
    attributes = {name: gltf.accessor(values) for name, values in rows.items()}
    attributes["JOINTS_0"] = gltf.accessor([[at % 3, 1, 0, 0] for at in range(16)], "B")
    attributes["COLOR_1"] = gltf.accessor([[at, 2 * at, 255] for at in range(16)], "B")
    shared = {"attributes": attributes, "targets": [{"POSITION": gltf.accessor([[0, 0, z] for _, _, z in points()])}]}
    gltf.mesh(*({**shared, "indices": gltf.indices(half)} for half in (triangles()[:27], triangles()[27:])))
    return gltf


def modes() -> Gltf:
    """Points, lines, strips, fans and triangles, with indices and without."""
    gltf = Gltf()
    walks = {0: [3, 1], 1: [0, 1, 1, 5], 2: [0, 3, 15], 3: [2, 6, 7], 4: triangles(), 6: [5, 0, 1, 2, 6, 10, 9]}
    walks[5] = [0, 4, 1, 5, 2, 6, 3, 7, 7, 4, 4, 8, 5, 9, 5, 10, 6, 11]
    for mode, walk in walks.items():
        place = {"attributes": {"POSITION": gltf.accessor(points(10 * mode))}, "mode": mode}
        loose = gltf.accessor([points(-10 * mode - 5)[at] for at in walk])
        gltf.mesh({**place, "indices": gltf.indices(walk, "B")}, {"attributes": {"POSITION": loose}, "mode": mode})
    return gltf


def copies() -> Gltf:
    """Equal parts near and far, integer positions, a blended primitive, and a shadow."""
    gltf = Gltf()
    for shift in (0, 0, 64, 4096):
        gltf.mesh({"attributes": {"POSITION": gltf.accessor(points(shift + 20))}, "indices": gltf.indices(triangles())})
    whole = gltf.accessor([[int(100 * x) - 50 for x in point] for point in points()], "h")
    material = gltf.add("materials", {"alphaMode": "BLEND"})
    gltf.mesh({"attributes": {"POSITION": whole}, "indices": gltf.indices(triangles(), "I"), "material": material})
    gltf.mesh({"attributes": {"POSITION": gltf.accessor(points(0, 9))}, "indices": gltf.indices(triangles(9))})
    shadow = gltf.accessor([[x + 0.0001 for x in points(0, 9)[at]] for at in triangles(9)])
    gltf.mesh({"attributes": {"POSITION": shadow}, "indices": gltf.indices(range(384))})
    return gltf


def animated() -> Gltf:
    gltf = Gltf()
    gltf.add("nodes", {"name": "joint"})
    gltf.add("skins", {"joints": [0], "inverseBindMatrices": gltf.accessor([[k / 7 - 1 for k in range(16)]] * 2)})
    for speed in (1, 3):
        keys = range(8 * speed)
        tracks = [
            ("rotation", "LINEAR", [unit([k * speed - 3, 0, 2, 9 - 2 * k]) for k in keys]),
            ("translation", "LINEAR", [[min(k, 5) ** 2 / 9, 1, speed - 1] for k in keys]),
            ("scale", "CUBICSPLINE", [[k % 3, 1, k / 5] for k in range(24 * speed)]),
            ("weights", "STEP", [[k % 5 / 4] for k in range(16 * speed)]),
        ]
        times = gltf.accessor([[k / 30] for k in keys])
        samplers = [{"input": times, "interpolation": way, "output": gltf.accessor(rows)} for _, way, rows in tracks]
        channels = [{"sampler": at, "target": {"node": 0, "path": track[0]}} for at, track in enumerate(tracks)]
        gltf.add("animations", {"samplers": samplers, "channels": channels})
    return gltf


def foreign() -> Gltf:
    """No geometry, but images, a view for an unknown extension, and odd numbers and names."""
    gltf = Gltf()
    for data in (b"\x89PNG one", b"\x89PNG one", b"\x89PNG two"):
        gltf.add("images", {"bufferView": gltf.view(data), "mimeType": "image/png"})
    gltf.json["extensions"] = {"ACME_notes": {"bufferView": gltf.view(b"to be kept " * 20)}}
    floats = [struct.unpack("<f", struct.pack("<f", x))[0] for x in (0.1, -1e-5, 1e-6, 123456.789, 3e16, 3e30)]
    gltf.json["extras"] = {"größe": [2**64 + 1, -7, 0.25, *floats]}
    for at in range(40):
        gltf.add("nodes", {"name": f"link {at % 7}", "children": [at + 1] * (at < 39), "scale": [2.0, 2.0, 2.0]})
    return gltf


SCENES = {"furnished": furnished, "modes": modes, "copies": copies, "animated": animated, "foreign": foreign}
