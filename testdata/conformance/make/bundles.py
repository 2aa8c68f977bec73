"""The files of bundles/: scenes that meshz compresses, and bundles that are put together here."""

import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, replace

from forge import block, checksum, varint
from scenes import SCENES

MESH, FILE, JSON, PLAN, ACCESSORS, IMAGE, VIEW, STRIPS = range(1, 9)
POSITIONS, INDICES = bytes([6 + 8 * 2 + 64]), bytes([3])
SUMMARY = bytes([1, 1, 1, 0, 10, 12]) + bytes(14)
TEMPLATE = b'{"asset":{"version":"2.0"},"accessors":[{\x80\x01\x00\x05},{\x80\x01\x02\x05\x06}],'
TEMPLATE += b'"bufferViews":[{\x04},{\x04}],"buffers":[{"byteLength":\x07}]}'


@dataclass
class Part:
    kind: int
    body: bytes
    name: bytes = b""
    storage: int = 0
    size: int | None = None

    def entry(self) -> bytes:
        start = bytes([self.kind]) + block(self.name) + bytes([self.storage])
        if self.storage == 2:
            return start + self.body
        size = len(self.body) if self.size is None else self.size
        return start + varint(len(self.body)) + varint(size) + checksum(self.body)


def bundle(contents: bytes, *parts: Part) -> bytes:
    summary = SUMMARY if contents == b"S" else b""
    header = b"\x89MESHZ\x02" + block(contents + block(summary) + b"".join(part.entry() for part in parts))
    return header + checksum(header) + b"".join(part.body for part in parts if part.storage != 2)


def compressed(meshz: str) -> Iterator[tuple[str, str, bytes]]:
    """The name, the profile and the bytes of each scene."""
    cases = [("fast", name, "") for name in SCENES] + [("fast", name, "--lossless") for name in ("furnished", "copies")]
    cases += [("balanced", "furnished", ""), ("balanced", "modes", ""), ("max", "animated", "")]
    for level, name, option in cases:
        command = [meshz, "compress", "-q", "-", "--level", level, *option.split()]
        data = subprocess.check_output(command, input=bytes(SCENES[name]()))
        yield f"scene.{level}.{name}{option[1:]}", "core" if level == "fast" else "single-rate", data


class BundleForger:
    """Makes bundles around the file of a tetrahedron."""

    def __init__(self, tetrahedron: bytes) -> None:
        self.mesh = Part(MESH, tetrahedron, size=1000)

    def files(self, *names: bytes) -> bytes:
        return bundle(b"M", self.mesh, *(Part(FILE, b"newmtl a\n", name) for name in names))

    def scene(self, *more: Part, template: bytes = TEMPLATE, **changes: bytes) -> bytes:
        fields = {"meshes": b"\1", "columns": block(POSITIONS), "sets": b"\2", "lists": b"\4\0" + INDICES}
        fields |= {"scales": b"\1\x0c\x3f\x00\x41\x20\0\0", "views": b"\2\0\0"}
        plan = Part(PLAN, b"".join((fields | changes).values()))
        return bundle(b"S", Part(JSON, template), plan, self.mesh, *more)

    def valid(self) -> dict[str, bytes]:
        named, same = replace(self.mesh, name=b"models/a.obj"), Part(FILE, b"\2", "maps/wäll.png".encode(), 2)
        return {
            "files": bundle(b"M", named, Part(200, b"skipped"), Part(FILE, b"\x89PNG", b"a.png"), same),
            "no-files": self.files(),
            "scene": self.scene(Part(128, b"skipped"), Part(FILE, b"unused", b"a")),
        }

    def truncated(self) -> dict[str, bytes]:
        return {"directory": self.scene()[:20], "part": self.scene()[:-1]}

    def damaged(self) -> dict[str, bytes]:
        scene, files = self.scene(), self.files(b"a")
        return {
            "directory": scene[:12] + b"?" + scene[13:],
            "template": scene.replace(b"asset", b"Asset"),
            "file": files[:-1] + b"?",
        }

    def malformed(self) -> dict[str, bytes]:
        names = {"absolute": b"/a", "climbs": b"a/../../b", "backslash": b"..\\a", "drive": b"c:a", "empty": b""}
        return {f"name-{fault}": self.files(name) for fault, name in names.items()} | {
            "name-twice": self.files(b"a", b"b", b"a"),
            "name-of-a-folder": self.files(b"a/b", b"a"),
            "name-not-utf8": self.files(b"\xff"),
            "bytes-after-the-end": self.files() + b"\0",
            "no-mesh": bundle(b"M"),
            "two-meshes": bundle(b"M", self.mesh, self.mesh),
            "same-as-itself": bundle(b"M", self.mesh, Part(FILE, b"\1", b"a", 2)),
            "packed-too-short": bundle(b"M", self.mesh, Part(FILE, b"\x55\x55", b"a", 1, 100_000)),
            "two-templates": self.scene(Part(JSON, b"{}")),
            "mesh-without-plan": self.scene(self.mesh),
            "no-strips": self.scene(lists=b"\4\1" + INDICES),
            "strips-above-their-size": self.scene(Part(STRIPS, b"\0\0\0\0", size=0), lists=b"\4\1" + INDICES),
            "no-positions": self.scene(columns=block(INDICES)),
            "no-such-type": self.scene(columns=block(b"\x17")),
            "no-attribute": self.scene(columns=block(POSITIONS * 2), scales=b"\1\0\1\0"),
            "no-labels": self.scene(lists=b"\6\0" + INDICES),
            "float-indices": self.scene(lists=b"\4\0\6"),
            "step-of-zero": self.scene(scales=b"\1\x08\0\0"),
            "weights-of-three": self.scene(scales=b"\1\2"),
            "view-of-nothing": self.scene(views=b"\2\0\x20"),
            "too-few-views": self.scene(views=b"\1\0"),
            "accessor-of-an-image": self.scene(Part(IMAGE, b"\x89PNG"), views=b"\2\0\4"),
            "float-not-finite": self.scene(template=b"[\2\x7f\x80\0\0]"),
            "hole-cut-short": self.scene(template=b"[\2\x3f"),
            "sequences-of-noise": self.scene(Part(ACCESSORS, b"\x10" * 9, size=10)),
        }

    def unsupported(self) -> dict[str, bytes]:
        return {
            "contents": bundle(b"X", self.mesh),
            "kind": self.scene(Part(100, b"")),
            "storage": self.scene(Part(VIEW, b"", storage=3)),
            "list": self.scene(lists=b"\4\4" + INDICES),
            "scale": self.scene(scales=b"\1\3"),
            "hole": self.scene(template=b"[\x08]"),
        }

    def limit(self) -> dict[str, bytes]:
        vast = [Part(FILE, b"\0", bytes([97 + k]), 1, 2**31 - 1) for k in range(5)]
        return {"files": bundle(b"M", self.mesh, *vast), "sequences": self.scene(Part(ACCESSORS, b"\0", size=2**40))}
