"""A decoder for the core profile of the meshz format, written to be read beside the specification.

    python3 format-spec/decoder FILE

It prints the mesh in the text form of the conformance suite, or the class of error. Start at `decode` in join.py.
"""

import sys
from pathlib import Path

from dump import lines
from errors import Refusal
from join import decode


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print(__doc__, file=sys.stderr)
        return 2
    try:
        mesh = decode(Path(arguments[0]).read_bytes())
    except OSError as error:
        print(error, file=sys.stderr)
        return 2
    except Refusal as refusal:
        print(refusal.kind)
        print(f"{arguments[0]}: {refusal}", file=sys.stderr)
        return 2
    sys.stdout.buffer.write("".join(line + "\n" for line in lines(mesh)).encode())
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
