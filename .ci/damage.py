"""Cuts a small file of each codec at every length and changes each of its bits.

    python3 .ci/damage.py MESHZ

`meshz decompress` must refuse each copy with exit code 2, in under 1 GiB and 5 seconds, and leave no output.
"""

import os
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

VALID = Path(__file__).resolve().parent.parent / "testdata/conformance/valid"


def copies(data: bytes) -> dict[str, bytes]:
    cut = {f"cut to {length} bytes": data[:length] for length in range(len(data))}
    whole = int.from_bytes(data, "little")
    return cut | {f"bit {k} changed": (whole ^ 1 << k).to_bytes(len(data), "little") for k in range(8 * len(data))}


def decompress(meshz: str, data: bytes) -> tuple[int, list[str]]:
    """The exit code, and the files that are left beside the input."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "mesh.off.meshz")
        file.write_bytes(data)
        result = subprocess.run([meshz, "decompress", file], capture_output=True, timeout=5, check=False)
        return result.returncode, [name for name in os.listdir(folder) if name != file.name]


def main(meshz: str) -> None:
    files = sorted(VALID.glob("*.fast.disc.meshz"))
    if not files:
        sys.exit(f"{VALID} has no files to damage")
    for file in files:
        if decompress(meshz, file.read_bytes()) != (0, ["mesh.off"]):
            sys.exit(f"{file.name} does not decompress")
        damaged = copies(file.read_bytes())
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            outcomes = list(pool.map(partial(decompress, meshz), damaged.values()))
        for damage, (code, left) in zip(damaged, outcomes, strict=True):
            if code != 2 or left:
                sys.exit(f"{file.name}, {damage}: exit code {code}, files left {left}")
        print(f"{file.name}: all {len(damaged)} damaged copies are refused")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    if peak >= 1 << 30:
        sys.exit(f"a run took {peak} bytes")


if __name__ == "__main__":
    main(sys.argv[1])
