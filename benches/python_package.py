"""The Python package beside DracoPy and beside `meshz bench`: arrays to bytes and back, at 14 bits on one thread.

Usage: python_package.py MESH...        It needs meshz, built for release, and DracoPy.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean

import DracoPy
import meshz

COLUMNS = ["size/Draco", "encode/Draco", "decode/Draco", "encode/bench", "decode/bench"]


def seconds(work: Callable[[], object]) -> float:
    """Return the best of fifteen runs."""
    best = float("inf")
    for _ in range(15):
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def measure(path: str) -> tuple[int, list[float]]:
    """Return the triangles, and the ratios of size and time that `COLUMNS` names."""
    buffers = meshz.to_buffers(meshz.Mesh((whole := meshz.read(path)).vertices, whole.faces))
    vertices, faces = buffers.vertices, buffers.faces

    def encode() -> bytes:
        return bytes(meshz.compress(meshz.Mesh(vertices, faces), bits=14, threads=1))

    def encode_draco() -> bytes:
        return bytes(DracoPy.encode(vertices, faces, quantization_bits=14, compression_level=7))

    def decode_draco() -> object:
        mesh = DracoPy.decode(theirs)
        return mesh.points, mesh.faces

    ours, theirs = encode(), encode_draco()
    with tempfile.TemporaryDirectory() as folder:
        meshz.write(meshz.Mesh(vertices, faces), plain := Path(folder, "plain.ply"))
        command = [sys.executable, "-m", "meshz", "bench", str(plain), "--bits", "14", "--threads", "1", "--json"]
        bench = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    if bench["bytes"] != len(ours):
        sys.exit(f"{path}: the command makes {bench['bytes']} bytes, and the package {len(ours)}")
    encoding, decoding = seconds(encode), seconds(lambda: meshz.decompress(ours, threads=1))
    beside_draco = [len(ours) / len(theirs), encoding / seconds(encode_draco), decoding / seconds(decode_draco)]
    return len(faces), [*beside_draco, encoding / bench["encode_seconds"], decoding / bench["decode_seconds"]]


if __name__ == "__main__":
    print(f"{'':24}{'triangles':>10}" + "".join(f"{column:>14}" for column in COLUMNS))
    rows = []
    for name in sys.argv[1:]:
        triangles, ratios = measure(name)
        rows.append(ratios)
        print(f"{Path(name).name:24}{triangles:10}" + "".join(f"{ratio:14.3f}" for ratio in ratios), flush=True)
    print(f"{'mean':34}" + "".join(f"{geometric_mean(column):14.3f}" for column in zip(*rows, strict=True)))
