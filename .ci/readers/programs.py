"""What MeshLab, trimesh, assimp and Draco get from a file. Each raises an error if it refuses the file."""

import json
import subprocess
from pathlib import Path
from typing import Any

import DracoPy
import numpy as np
import pymeshlab
import trimesh
from meshes import TEXTURES, Numbers, Surface


def pick(table: Any, rows: Any, width: int, scale: float = 1) -> list[Numbers] | None:
    if table is None or not len(table):
        return None
    return [tuple(scale * float(number) for number in table[row][:width]) for row in rows]


def points(table: Any, rows: Any) -> list[Numbers]:
    return pick(table, rows, 3) or []


def levels(colors: Any, rows: Any) -> list[Numbers] | None:
    """Colours up to 255, from a program that hands on bytes as bytes and fractions as fractions."""
    return None if colors is None else pick(colors, rows, 3, 1 if colors.max() > 1 else 255)


def meshlab(path: Path) -> Surface:
    meshes = pymeshlab.MeshSet()
    meshes.load_new_mesh(str(path))
    mesh, surface = meshes.current_mesh(), Surface()
    colors = mesh.vertex_color_matrix() if mesh.has_vertex_color() else None
    wedges = mesh.wedge_tex_coord_matrix() if mesh.has_wedge_tex_coord() else None
    texcoords = mesh.vertex_tex_coord_matrix() if mesh.has_vertex_tex_coord() else None
    pages = [TEXTURES.get(Path(name).name, (0, 0, 0)) for name in mesh.textures()]
    numbers = None
    if wedges is not None and len(pages) > 1:
        meshes.compute_scalar_by_function_per_face(q="ti")
        numbers = mesh.face_scalar_array()
    for number, face in enumerate(mesh.face_matrix()):
        corners = range(3 * number, 3 * number + 3)
        surface.add(
            points(mesh.vertex_matrix(), face),
            colors=pick(colors, face, 3, 255),
            normals=pick(mesh.vertex_normal_matrix(), face, 3),
            texcoords=pick(wedges, corners, 2) or pick(texcoords, face, 2),
            textures=pick(pages, [0 if numbers is None else int(numbers[number])] * 3, 3),
        )
    return surface


def by_trimesh(path: Path) -> Surface:
    surface = Surface()
    for mesh in trimesh.load_scene(path, process=False).geometry.values():
        visual, is_textured = mesh.visual, mesh.visual.kind == "texture"
        colors = visual.vertex_colors if visual.kind == "vertex" else None
        # Beside a material it leaves the colours of a GLB as they are stored.
        if (stored := getattr(visual, "vertex_attributes", {}).get("color")) is not None:
            colors = 255.0 * stored / (np.iinfo(stored.dtype).max if stored.dtype.kind == "u" else 1)
        material = visual.material if is_textured else None
        image = getattr(material, "image", None) or getattr(material, "baseColorTexture", None)
        for face in mesh.faces:
            surface.add(
                points(mesh.vertices, face),
                colors=pick(colors, face, 3),
                normals=pick(mesh.vertex_normals, face, 3),
                texcoords=pick(visual.uv if is_textured else None, face, 2),
                textures=pick([image.convert("RGB").getpixel((0, 0))] if image else None, [0] * len(face), 3),
            )
    return surface


def assimp(path: Path) -> Surface:
    dump = path.with_name(path.name + ".json")
    subprocess.run(["assimp", "export", path, dump, "-fassjson"], check=True, capture_output=True)
    scene, surface = json.loads(dump.read_text()), Surface()
    for mesh in scene["meshes"]:
        count = len(mesh["vertices"]) // 3

        def table(numbers: list[float] | None, count: int = count) -> Any:
            return np.reshape(numbers, (count, -1)) if numbers else None

        colors = table(mesh.get("colors", [None])[0])
        properties = scene["materials"][mesh["materialindex"]]["properties"]
        pages = [
            TEXTURES[entry["value"]]
            for entry in properties
            if entry["key"] == "$tex.file" and entry["value"] in TEXTURES
        ]
        for face in mesh["faces"]:
            surface.add(
                points(table(mesh["vertices"]), face),
                colors=levels(colors, face),
                normals=pick(table(mesh.get("normals")), face, 3),
                texcoords=pick(table(mesh.get("texturecoords", [None])[0]), face, 2),
                textures=pick(pages, [0] * len(face), 3),
            )
    return surface


def draco(path: Path) -> Surface:
    packed = path
    if path.suffix != ".drc":
        packed = path.with_name(path.name + ".drc")
        bits = ["-qp", "16", "-qt", "16", "-qn", "16"]
        subprocess.run(["draco_encoder", "-i", path, "-o", packed, *bits], check=True, capture_output=True)
    mesh, surface = DracoPy.decode(packed.read_bytes()), Surface()
    for face in mesh.faces:
        surface.add(
            points(mesh.points, face),
            colors=levels(mesh.colors, face),
            normals=pick(mesh.normals, face, 3),
            texcoords=pick(mesh.tex_coord, face, 2),
        )
    return surface


READERS = {"MeshLab": meshlab, "trimesh": by_trimesh, "assimp": assimp, "Draco": draco}
