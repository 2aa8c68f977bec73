"""Files, scenes, levels, the tools and the command."""

import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

import meshz

PROJECT = Path(__file__).parents[3]
COMMAND = Path(sys.executable).with_name("meshz")


def command(*arguments, code=0):
    run = subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, check=False)
    assert run.returncode == code, run.stderr
    return run.stdout


def test_a_file_comes_back_whole_from_a_path_bytes_or_a_stream(shed):
    for source in [shed, str(shed), shed.read_bytes(), bytearray(shed.read_bytes()), io.BytesIO(shed.read_bytes())]:
        assert meshz.write(meshz.read(source)) == shed.read_bytes()
    meshz.write(meshz.read(shed), shed.with_suffix(".meshz"))
    assert meshz.write(meshz.read(shed.with_suffix(".meshz"))) == shed.read_bytes()


def test_the_bytes_and_reports_are_the_commands(ring, tmp_path):
    meshz.write(ring, tmp_path / "a.ply")
    data = command("compress", tmp_path / "a.ply", "-o", "-", "--level", "fast", "--error", "0.1%", "--keep-order")
    assert meshz.compress(meshz.read(tmp_path / "a.ply"), level="fast", error="0.1%", keep_order=True) == data
    (tmp_path / "a.meshz").write_bytes(data)
    for name in ["inspect", "validate"]:
        theirs, ours = json.loads(command(name, tmp_path / "a.meshz", "--json")), getattr(meshz, name)(data)
        assert all(theirs[key] == ours[key] for key in ours.keys() - {"scene", "problems"})
    assert command("--version").split()[1].decode() == meshz.__version__
    assert f'\nversion = "{meshz.__version__}"' in (PROJECT / "Cargo.toml").read_text()
    command("inspect", tmp_path / "missing", code=2)


def test_a_scene_goes_from_glb_to_glb(shed):
    with pytest.warns(meshz.LossWarning, match="polygons"):
        glb = meshz.to_glb(meshz.read(shed))
    data = meshz.compress(glb, lossless=True, keep_order=True)
    assert (meshz.inspect(data)["scene"], meshz.inspect(data)["triangles"]) == (True, 3)
    assert meshz.to_glb(meshz.to_glb(data)) == glb
    assert b"\x89PNG oak" in meshz.to_glb(data)
    with pytest.warns(meshz.LossWarning, match="1 image"):
        assert len(meshz.decompress(data).faces) == 3


def test_levels_come_as_their_bytes_do(ring):
    data = meshz.compress(ring, codec="progressive", base_vertices=20)
    lods = meshz.inspect(data)["lods"]
    pieces = (data[at : at + 99] for at in range(0, len(data), 99))
    assert [len(level.faces) for level in meshz.levels(pieces)] == [lod["triangles"] for lod in lods]
    assert len(meshz.decompress(data[: lods[0]["end_byte"]], lod=0).faces) == lods[0]["triangles"] < 576
    with pytest.raises(meshz.TruncatedError):
        list(meshz.levels(data[:-1]))


def test_validate_repair_and_simplify(ring):
    torn = meshz.Mesh(ring.vertices, ring.faces[1:])
    assert meshz.validate(torn)["problems"] == {"boundary_edges": [[0, 12], [0, 13], [12, 13]]}
    mended = meshz.repair(torn)
    assert (mended.ok, mended.changes, meshz.validate(mended.mesh)["genus"]) == (True, {"filled_holes": 1}, 1)
    assert len(meshz.simplify(ring, triangles=100).faces) == 100
    with pytest.warns(meshz.MeshWarning, match="not reached"):
        meshz.simplify(ring, triangles=2)


def test_errors_have_their_classes(ring, tmp_path):
    for row in (PROJECT / "testdata/conformance/manifest.tsv").read_text().splitlines():
        path, *_, outcome = row.split("\t")
        if path.startswith("invalid/"):
            with pytest.raises(getattr(meshz, f"{outcome.title()}Error"), match=Path(path).name):
                meshz.decompress(PROJECT / "testdata/conformance" / path)
    with pytest.raises(meshz.LimitError):
        meshz.decompress(meshz.compress(ring), memory_limit=100)
    with pytest.raises(FileNotFoundError):
        meshz.read(tmp_path / "missing.ply")
    with pytest.raises(TypeError, match="a path, bytes"):
        meshz.read(7)
    for options in [{"bits": 31}, {"bits": 9, "lossless": True}, {"level": "best"}, {"error": "x"}, {"threads": 9999}]:
        with pytest.raises(meshz.InvalidError):
            meshz.compress(ring, **options)


def test_warnings_point_at_the_caller(ring):
    curve = b"v 0 0 0\ncurv 0 1 1\n"
    with pytest.warns(meshz.LossWarning) as caught:
        meshz.compress(curve)
    assert caught[0].filename == __file__
    with pytest.raises(meshz.UnsupportedError, match="lossless refuses"):
        meshz.compress(curve, lossless=True)
    with pytest.warns(meshz.MeshWarning, match="same point"):
        meshz.compress(ring, bits=2)
    with pytest.warns(meshz.MeshWarning, match="names no float"):
        meshz.compress(ring, attribute_bits={"heat*": 8})


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    pytest.importorskip("trimesh")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "knot.obj").write_bytes((PROJECT / "testdata/knot.obj").read_bytes())
    examples = (PROJECT / "docs/python.md").read_text().split("```python\n")[1:]
    assert len(examples) >= 4
    Path("examples.py").write_text("".join(example.split("```")[0] for example in examples))
    subprocess.run([sys.executable, "examples.py"], check=True)
