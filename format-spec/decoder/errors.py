"""The classes of error (README.md)."""

MEMORY_LIMIT = 4 << 30


class Refusal(Exception):
    """A file that gives no mesh. `kind` is truncated, damaged, malformed, unsupported or limit."""

    def __init__(self, kind: str, cause: str) -> None:
        super().__init__(cause)
        self.kind = kind


def require(condition: bool, cause: str, kind: str = "malformed") -> None:
    if not condition:
        raise Refusal(kind, cause)


def support(condition: bool, what: str) -> None:
    require(condition, f"{what} is outside the core profile", "unsupported")


def utf8(text: bytes) -> bytes:
    try:
        text.decode()
    except UnicodeDecodeError:
        raise Refusal("malformed", "text is not UTF-8") from None
    return text
