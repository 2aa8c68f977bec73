import numpy as np
import pytest

import meshz


def torus(around, across):
    u, v = np.meshgrid(np.arange(around) * 2 * np.pi / around, np.arange(across) * 2 * np.pi / across, indexing="ij")
    ring = 3 + np.cos(v) + 0.1 * np.sin(5 * u) * np.sin(3 * v)
    vertices = np.stack([ring * np.cos(u), ring * np.sin(u), np.sin(v)], -1).reshape(-1, 3).astype("f4")
    a = np.arange(around * across).reshape(around, across)
    b, d = np.roll(a, -1, 0), np.roll(a, -1, 1)
    return meshz.Mesh(vertices, np.stack([a, b, np.roll(b, -1, 1), a, np.roll(b, -1, 1), d], -1).reshape(-1, 3))


@pytest.fixture
def ring():
    return torus(24, 12)


@pytest.fixture
def large():
    return torus(600, 400)


@pytest.fixture
def shed(tmp_path):
    """An OBJ with polygons, a seam, a line, a material and a texture."""
    (tmp_path / "shed.mtl").write_text("newmtl oak\nmap_Kd oak.png\n")
    (tmp_path / "oak.png").write_bytes(b"\x89PNG oak")
    (tmp_path / "shed.obj").write_text(
        "# drawn\nmtllib shed.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nvt 0 0\nvt 1 1\n"
        "f 1/2 5/2 2/2\nusemtl oak\nf 1/1 2/1 3/1 4/1\nl 1 5\n"
    )
    return tmp_path / "shed.obj"
