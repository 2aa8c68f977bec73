#!/usr/bin/env python3
"""Size and speed of meshz beside Draco and meshoptimizer, on any folder of meshes.

Each mesh is reduced to welded positions and triangles, and coded at 14 bits, in memory, on one
thread. With --attributes, OBJ and PLY files are coded as they are, beside Draco alone.
Prints geometric means as Markdown: in all, and the sizes for each subfolder.
Needs g++ and Debian's libdraco-dev, libmeshoptimizer-dev and libzstd-dev.
"""

import argparse
import json
import math
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

BITS = "14"
SUFFIXES = {".ply", ".obj", ".stl", ".off"}
LEVELS = ["fast", "balanced", "max"]


class Score(NamedTuple):
    """Size as a share of Draco's best; speeds as multiples of its default."""

    size: float
    encode: float
    decode: float


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed: {done.stderr}")
    return done.stdout


def plain(meshz: Path, source: Path, scratch: Path) -> Path:
    """STL triangulates and welds, and OFF then drops what STL adds."""
    for name in ["plain.stl", "plain.off", "plain.ply"]:
        run(meshz, "convert", source, "-o", scratch / name, "--force", *(["--binary"] if name != "plain.off" else []))
        source = scratch / name
    return source


def score(meshz: Path, peers: Path, mesh: Path, coders: list[str]) -> dict[str, Score]:
    lines = map(str.split, run(peers, mesh, BITS).splitlines())
    figures = {name: [float(word) for word in words] for name, *words in lines}
    for coder in coders:
        codec, _, level = coder.rpartition(":")
        options = ["--level", level, *(["--codec", codec] if codec else [])]
        result = json.loads(run(meshz, "bench", mesh, "--json", "--bits", BITS, "--threads", "1", *options))
        figures[coder] = [result["bytes"], result["encode_seconds"], result["decode_seconds"]]
    best, default = figures["draco-10"], figures["draco-7"]
    return {name: Score(row[0] / best[0], default[1] / row[1], default[2] / row[2]) for name, row in figures.items()}


def means(scores: list[dict[str, Score]]) -> dict[str, Score]:
    names = [name for name in scores[0] if all(name in row for row in scores)]
    return {name: Score(*map(geometric_mean, zip(*(row[name] for row in scores)))) for name in names}


def plot(scores: dict[str, Score], meshes: int) -> str:
    """An SVG of size against decode speed."""
    lowest = math.floor(math.log10(min(score.decode for score in scores.values())))
    highest = math.ceil(math.log10(max(score.decode for score in scores.values())) + 0.1)
    fifths = math.ceil(5 * max(score.size for score in scores.values()) + 0.2)

    def x(speed: float) -> float:
        return round(60 + 560 * (math.log10(speed) - lowest) / (highest - lowest), 1)

    def y(size: float) -> float:
        return round(310 - 290 * 5 * size / fifths, 1)

    shapes = ['<rect width="640" height="360" fill="white"/>']
    for speed in (10.0**power for power in range(lowest, highest + 1)):
        shapes.append(f'<path d="M{x(speed)} 20V310" stroke="#ddd"/>')
        shapes.append(f'<text x="{x(speed)}" y="326" text-anchor="middle">{speed:g}</text>')
    for size in (fifth / 5 for fifth in range(fifths + 1)):
        shapes.append(f'<path d="M60 {y(size)}H620" stroke="#ddd"/>')
        shapes.append(f'<text x="52" y="{y(size) + 4}" text-anchor="end">{size:.1f}</text>')
    for name, (size, _, decode) in scores.items():
        ours = not name.startswith(("draco", "meshoptimizer"))
        colour, label = ("#1565c0", f"meshz {name}") if ours else ("#555", name)
        below = 18 if ours or name == "draco-10" else -10
        shapes.append(f'<circle cx="{x(decode)}" cy="{y(size)}" r="5" fill="{colour}"/>')
        shapes.append(f'<text x="{x(decode)}" y="{y(size) + below}" text-anchor="middle" fill="{colour}">{label}</text>')
    speed_title = f"decode speed, Draco's default = 1 (geometric means over {meshes} meshes)"
    shapes.append(f'<text x="340" y="350" text-anchor="middle">{speed_title}</text>')
    shapes.append('<text transform="translate(18 165) rotate(-90)" text-anchor="middle">size, Draco\'s best = 1</text>')
    start = '<svg xmlns="http://www.w3.org/2000/svg" width="640" height="360" font-family="sans-serif" font-size="13">'
    return "\n".join([start, *shapes, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--meshz", type=Path, default=Path("target/release/meshz"))
    parser.add_argument("--coders", nargs="+", default=LEVELS, metavar="[CODEC:]LEVEL")
    parser.add_argument("--attributes", action="store_true", help="keep normals, texture coordinates and colours")
    parser.add_argument("--plot", type=Path, help="write an SVG of size against decode speed")
    arguments = parser.parse_args()

    groups: dict[str, list[dict[str, Score]]] = {}
    with tempfile.TemporaryDirectory() as name:
        scratch, peers = Path(name), Path(name, "peers")
        source = Path(__file__).with_name("peers.cc")
        run("g++", "-O2", "-std=c++17", source, "-o", peers, "-ldraco", "-lmeshoptimizer", "-lzstd")
        for path in sorted(path for path in arguments.folder.rglob("*") if path.suffix.lower() in SUFFIXES):
            mesh = path if arguments.attributes else plain(arguments.meshz, path, scratch)
            groups.setdefault(path.parent.name, []).append(score(arguments.meshz, peers, mesh, arguments.coders))
    scores = [row for group in groups.values() for row in group]
    if not scores:
        raise SystemExit(f"{arguments.folder} holds no meshes")

    print("| coder | size | encode | decode |", *(f"{group} |" for group in groups))
    print("|---" * (4 + len(groups)) + "|")
    for coder, (size, encode, decode) in means(scores).items():
        sizes = (f"{means(group)[coder].size:.2f} |" for group in groups.values())
        print(f"| {coder} | {size:.3f} | {encode:.2f} | {decode:.2f} |", *sizes)
    if arguments.plot:
        arguments.plot.write_text(plot(means(scores), len(scores)))


if __name__ == "__main__":
    main()
