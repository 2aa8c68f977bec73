"""Meshes from arrays, through a file, and back to arrays."""

import gc
import pickle

import numpy as np
import pytest

import meshz


def exactly(mesh):
    return meshz.decompress(meshz.compress(mesh, lossless=True, keep_order=True))


def test_the_default_round_trip_stays_within_its_error(ring):
    data = meshz.compress(ring, level="balanced", bits=14)
    back = meshz.decompress(data)
    assert (back.vertices.dtype, back.faces.dtype, back.faces.shape) == ("f4", "u4", ring.faces.shape)
    assert 0 < meshz.compare(ring, back)["max_found"] <= meshz.inspect(data)["max_error"] * 1.001
    assert repr(back) == "<meshz.Mesh of 288 vertices (float32) and 576 triangles>"


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "disguise",
    [
        np.asfortranarray,
        unaligned,
        lambda array: array.tolist(),
        lambda array: array.astype(array.dtype.newbyteorder()),
        lambda array: np.repeat(array, 2, axis=1)[:, ::2],
        lambda array: array[::-1].copy()[::-1],
        lambda array: array.astype(np.longdouble),
    ],
)
def test_any_type_and_layout_is_taken(ring, disguise):
    back = exactly(meshz.Mesh(disguise(ring.vertices), disguise(ring.faces)))
    assert np.array_equal(back.vertices, ring.vertices)
    assert np.array_equal(back.faces, ring.faces)


def test_results_are_not_copied_and_outlive_their_mesh(ring):
    vertices = exactly(ring).vertices
    gc.collect()
    assert not vertices.flags.owndata
    vertices += 1
    assert np.array_equal(vertices, ring.vertices + 1)
    assert meshz.Mesh(ring.vertices).vertices is ring.vertices


def test_polygons_clouds_and_nothing():
    points = np.eye(5, 3)
    assert exactly(meshz.Mesh(points, [[0, 1, 2, 3], [1, 2, 3, 4]])).faces.tolist() == [[0, 1, 2, 3], [1, 2, 3, 4]]
    mixed = [[0, 1, 2, 3], [], [1, 2, 4]]
    assert [face.tolist() for face in exactly(meshz.Mesh(points, mixed)).faces] == mixed
    assert exactly(meshz.Mesh(points)).faces.shape == (0, 3)
    assert exactly(meshz.Mesh([], [])).vertices.shape == (0, 3)


def test_attributes_of_every_kind_come_back():
    mesh = meshz.Mesh(np.eye(3), [[0, 1, 2], [2, 1, 0]], normals=np.eye(3), colors=np.eye(3, dtype="u1"))
    for kind in ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"]:
        mesh.attributes[kind] = np.arange(6).reshape(3, 2).astype(kind)
    mesh.attributes["texcoord"] = meshz.Attribute(np.ones((2, 3, 2), "f4"), "corner")
    mesh.attributes["material"] = meshz.Attribute(["oak"], "face", rows=[-1, 0])
    mesh.attributes["face:color"] = meshz.Attribute([[1, 2, 3], [4, 5, 6]], "face", name="color")
    mesh.attributes["lists"] = meshz.Attribute([True, False], starts=[0, 0, 2, 2])
    back = pickle.loads(pickle.dumps(exactly(mesh))).attributes
    assert list(back) == list(mesh.attributes)
    assert [back[key].role for key in ["normal", "color", "texcoord", "f4"]] == ["normal", "color", "texcoord", "other"]
    assert all(back[key].values.dtype == key and np.asarray(back[key])[2, 1] == 5 for key in back if len(key) == 2)
    assert back["material"].dense().tolist() == ["", "oak"]
    assert (back["face:color"].name, back["lists"].starts.tolist()) == ("color", [0, 0, 2, 2])
    assert repr(back["material"]) == "<meshz.Attribute on each face: str (1,), indexed>"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"vertices": np.zeros((3, 2))}, r"shape \(n, 3\)"),
        ({"vertices": [[0, 0, 0], [1]]}, "rows of one length"),
        ({"vertices": np.zeros((3, 3), complex)}, "complex"),
        ({"vertices": None}, "object"),
        ({"faces": [0, 1, 2]}, "shape"),
        ({"faces": [[0, 1, -1]]}, "the index -1"),
        ({"faces": [[0, 1, 2**32]]}, "the index 4294967296"),
        ({"faces": [[0, 1, 3]]}, "uses vertex 3"),
        ({"faces": [[0, 1, 1.5]]}, "whole numbers"),
        ({"faces": [[0, 1, np.nan]]}, "whole numbers"),
        ({"normals": np.eye(2, 3)}, "its 2 rows to the 3 items"),
        ({"attributes": {"a": np.zeros((3, 0))}}, "whole number of rows"),
        ({"attributes": {"a": 1}}, "shape"),
        ({"attributes": {"a": meshz.Attribute([1, 2, 3], "edge")}}, "domain"),
        ({"attributes": {"a": meshz.Attribute([1], rows=[0, 0, 7])}}, "does not map"),
        ({"attributes": {"a": meshz.Attribute([1], starts=[])}}, "does not map"),
    ],
)
def test_bad_arrays_are_refused_with_the_cause(arguments, cause):
    with pytest.raises(meshz.InvalidError, match=cause):
        meshz.compress(meshz.Mesh(**{"vertices": np.eye(3), **arguments}))


def test_buffers_have_triangles_and_a_slice_for_each_material(shed):
    buffers = meshz.to_buffers(shed, order_for_cache=True)
    assert (buffers.vertices.shape, buffers.groups) == ((7, 3), {None: slice(0, 1), "oak": slice(1, 3)})
    assert (buffers.attributes["texcoord"][buffers.faces[buffers.groups["oak"]]] == 0).all()


def test_trimesh_keeps_doubles_colours_and_attributes(ring, shed):
    trimesh = pytest.importorskip("trimesh")
    original = trimesh.Trimesh(ring.vertices.astype("f8") + 5e6, ring.faces, face_colors=[9, 8, 7, 255], process=False)
    original.vertex_attributes["heat"] = np.arange(288) / 7
    back = meshz.to_trimesh(exactly(meshz.from_trimesh(original)))
    assert np.array_equal(back.vertices, original.vertices)
    assert np.array_equal(back.faces, original.faces)
    assert np.array_equal(back.visual.face_colors, original.visual.face_colors)
    assert np.array_equal(back.vertex_attributes["heat"], original.vertex_attributes["heat"])
    with pytest.warns(meshz.LossWarning, match="line"):
        textured = meshz.to_trimesh(meshz.read(shed))
    assert (textured.visual.uv.shape, list(textured.face_attributes["material"])) == ((7, 2), ["", "oak", "oak"])
    cloud = meshz.to_trimesh(meshz.from_trimesh(trimesh.PointCloud(np.eye(3), colors=[[1, 2, 3, 4]] * 3)))
    assert cloud.colors.tolist() == [[1, 2, 3, 4]] * 3
