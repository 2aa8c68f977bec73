"""A decoder for the core profile of the meshz format, written to be read beside the specification.

    python3 format-spec/decoder FILE

It prints the mesh or the bundle in the text form of the conformance suite, or the class of error. Start at `decode`
in join.py, or in scene.py.
"""

import sys
from pathlib import Path

import bundle
import scene
from dump import glb_lines, lines, quote
from errors import Refusal, require
from join import decode


def text_form(data: bytes) -> list[str]:
    if not bundle.is_bundle(data):
        return list(lines(decode(data)))
    parts = bundle.read(data)
    if parts.is_scene:
        return list(glb_lines(scene.decode(parts)))
    mesh = parts.only("mesh")
    require(not mesh.is_packed, "a mesh is packed")
    files = [f"file {quote(file.name)} {quote(file.data())}" for file in parts.all("file")]
    return [f"mesh {quote(mesh.name)}", *lines(decode(mesh.data())), *files]


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print(__doc__, file=sys.stderr)
        return 2
    try:
        text = text_form(Path(arguments[0]).read_bytes())
    except OSError as error:
        print(error, file=sys.stderr)
        return 2
    except Refusal as refusal:
        print(refusal.kind)
        print(f"{arguments[0]}: {refusal}", file=sys.stderr)
        return 2
    sys.stdout.buffer.write("".join(line + "\n" for line in text).encode())
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
