"""Small meshes with every mix of features, and files of them that owe nothing to meshz."""

import itertools
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from PIL import Image

Numbers = tuple[float, ...]
POINTS: list[Numbers] = [(0, 0, 0), (1, 0, 0), (2.5, 0, 0.5), (0, 1, 0), (1, 1, 0), (2.5, 1, 0.5)]
# The two halves of a folded sheet. Seams and changes of texture run along the fold.
HALVES: dict[str, list[list[tuple[int, ...]]]] = {
    "triangles": [[(0, 1, 4), (0, 4, 3)], [(1, 2, 5), (1, 5, 4)]],
    "quads": [[(0, 1, 4, 3)], [(1, 2, 5, 4)]],
    "mixed": [[(0, 1, 4, 3)], [(1, 2, 5), (1, 5, 4)]],
}
TEXTURES = {"page0.png": (255, 0, 0), "page1.png": (0, 0, 255)}


@dataclass
class Surface:
    """What a file holds: faces as points, and for each feature the value at each of their corners."""

    faces: list[list[Numbers]] = field(default_factory=list)
    corners: dict[str, list[tuple[Numbers, Numbers]]] = field(default_factory=dict)

    def add(self, points: list[Numbers], **features: list[Numbers] | None) -> None:
        self.faces.append(points)
        for name, values in features.items():
            if values is not None:
                self.corners.setdefault(name, []).extend(zip(points, values, strict=True))


@dataclass(frozen=True)
class Mix:
    polygons: str
    colors: bool
    normals: str  # "none", "smooth" or "seam"
    texcoords: str  # the same
    textures: int

    @property
    def name(self) -> str:
        return f"{self.polygons}-c{self.colors:d}-n{self.normals}-uv{self.texcoords}-t{self.textures}"

    def faces(self) -> list[tuple[int, tuple[int, ...]]]:
        return [(half, face) for half, faces in enumerate(HALVES[self.polygons]) for face in faces]

    def color(self, vertex: int) -> Numbers:
        return (200 - 33 * vertex, 3 + 41 * vertex, 66 + vertex)

    def normal(self, half: int, vertex: int) -> Numbers:
        return [(0, 0, 1), (-0.6, 0, 0.8), (0, 0.28, 0.96)][half if self.normals == "seam" else vertex % 3]

    def texcoord(self, half: int, vertex: int) -> Numbers:
        shift = 0.125 * half if self.texcoords == "seam" else 0
        return (0.125 + 0.25 * (vertex % 3) + shift, 0.25 + 0.5 * (vertex // 3))

    def texture(self, half: int) -> int:
        return half % self.textures

    def surface(self) -> Surface:
        surface = Surface()
        pages = list(TEXTURES.values())
        for half, face in self.faces():
            surface.add(
                [POINTS[v] for v in face],
                colors=[self.color(v) for v in face] if self.colors else None,
                normals=[self.normal(half, v) for v in face] if self.normals != "none" else None,
                texcoords=[self.texcoord(half, v) for v in face] if self.texcoords != "none" else None,
                textures=[pages[self.texture(half)]] * len(face) if self.textures else None,
            )
        return surface


def mixes() -> Iterator[Mix]:
    kinds = ["none", "smooth", "seam"]
    for polygons, colors, normals, texcoords, textures in itertools.product(
        HALVES, [False, True], kinds, kinds, range(3)
    ):
        if texcoords != "none" or not textures:
            yield Mix(polygons, colors, normals, texcoords, textures)


def words(numbers: Numbers) -> str:
    return " ".join(f"{number:g}" for number in numbers)


def obj(mix: Mix) -> bytes:
    lines = ["mtllib pages.mtl"] if mix.textures else []
    for vertex, point in enumerate(POINTS):
        color = "".join(f" {level / 255:.4f}" for level in mix.color(vertex)) if mix.colors else ""
        lines.append(f"v {words(point)}{color}")
    rows = list(itertools.product(range(2), range(len(POINTS))))
    lines += [f"vt {words(mix.texcoord(*row))}" for row in rows if mix.texcoords != "none"]
    lines += [f"vn {words(mix.normal(*row))}" for row in rows if mix.normals != "none"]
    for half, face in mix.faces():
        if mix.textures:
            lines.append(f"usemtl page{mix.texture(half)}")
        corners = []
        for vertex in face:
            row = str(rows.index((half, vertex)) + 1)
            indices = [row if kind != "none" else "" for kind in (mix.texcoords, mix.normals)]
            corners.append("/".join([str(vertex + 1), *indices]).rstrip("/"))
        lines.append("f " + " ".join(corners))
    return "\n".join([*lines, ""]).encode()


def ply(mix: Mix) -> bytes:
    on_vertices = ["float x", "float y", "float z"]
    on_vertices += ["float nx", "float ny", "float nz"] * (mix.normals == "smooth")
    on_vertices += ["uchar red", "uchar green", "uchar blue"] * mix.colors
    on_vertices += ["float texture_u", "float texture_v"] * (mix.texcoords == "smooth")
    on_faces = ["list uchar int vertex_indices"] + ["list uchar float normal"] * (mix.normals == "seam")
    on_faces += ["list uchar float texcoord"] * (mix.texcoords == "seam") + ["int texnumber"] * (mix.textures > 1)
    lines = ["ply", "format ascii 1.0", *(f"comment TextureFile {name}" for name in list(TEXTURES)[: mix.textures])]
    lines += [f"element vertex {len(POINTS)}", *(f"property {line}" for line in on_vertices)]
    lines += [f"element face {len(mix.faces())}", *(f"property {line}" for line in on_faces), "end_header"]
    for vertex, point in enumerate(POINTS):
        row = point + mix.normal(0, vertex) * (mix.normals == "smooth") + mix.color(vertex) * mix.colors
        lines.append(words(row + mix.texcoord(0, vertex) * (mix.texcoords == "smooth")))
    for half, face in mix.faces():
        row = (len(face), *face)
        for kind, value in [(mix.normals, mix.normal), (mix.texcoords, mix.texcoord)]:
            numbers = [number for vertex in face for number in value(half, vertex)]
            row += (len(numbers), *numbers) * (kind == "seam")
        lines.append(words(row + ((mix.texture(half),) if mix.textures > 1 else ())))
    return "\n".join([*lines, ""]).encode()


def off(mix: Mix) -> bytes:
    normals, texcoords = mix.normals != "none", mix.texcoords != "none"
    lines = ["ST" * texcoords + "C" * mix.colors + "N" * normals + "OFF", f"{len(POINTS)} {len(mix.faces())} 0"]
    for vertex, point in enumerate(POINTS):
        color = (*mix.color(vertex), 255) * mix.colors
        lines.append(words(point + mix.normal(0, vertex) * normals + color + mix.texcoord(0, vertex) * texcoords))
    return "\n".join([*lines, *(words((len(face), *face)) for _, face in mix.faces()), ""]).encode()


def stl(mix: Mix) -> bytes:
    facets = [struct.pack("<12fH", 0, 0, 0, *(x for v in face for x in POINTS[v]), 0) for _, face in mix.faces()]
    return bytes(80) + struct.pack("<I", len(facets)) + b"".join(facets)


def write_sources(folder: Path) -> Iterator[tuple[Mix, Path]]:
    """Each mix in each format that holds it."""
    for name, color in TEXTURES.items():
        Image.new("RGB", (2, 2), color).save(folder / name)
    (folder / "pages.mtl").write_text("".join(f"newmtl {name[:-4]}\nmap_Kd {name}\n" for name in TEXTURES))
    for mix in mixes():
        writers = [obj, ply]
        writers += [off] * ("seam" not in (mix.normals, mix.texcoords) and not mix.textures)
        writers += [stl] * (mix == Mix("triangles", False, "none", "none", 0))
        for writer in writers:
            path = folder / f"{mix.name}.{writer.__name__}"
            path.write_bytes(writer(mix))
            yield mix, path
