"""How much a file may hold, and the wording of errors."""

from critnode.model.errors import FormatError

#: Before and after unpacking.
MAX_BYTES = 256 * 2**20
MAX_NODES = 5_000_000
MAX_EDGES = 10_000_000
MAX_LINES = 20_000_000
MAX_CELLS = 50_000_000
MAX_SHEET_ROWS = 2**20
MAX_DEPTH = 1_000_000
#: How many nodes or edges any file may stand for, however short it is.
ALLOWANCE = 20_000


def check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise FormatError(
            f"The file holds more than {limit:,} {what}, which is the limit; open a part of it."
        )


def fault(line: int | None, problem: str) -> FormatError:
    """An error about `line`; `problem` starts in lower case and has no full stop."""
    return FormatError(f"Line {line}: {problem}." if line else f"{problem[0].upper()}{problem[1:]}.")


def quoted(value: object) -> str:
    """A piece of the file, short enough for a message."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:39] + "…")


def on_line(line: int | None) -> str:
    return f", line {line}" if line else ""


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def check_borne_out(count: int, what: str, size: int, per_byte: float) -> None:
    """A few bytes can announce or imply millions; beyond a small allowance, they need content to match."""
    if count > ALLOWANCE + per_byte * size:
        raise FormatError(
            f"The file stands for {count:,} {what}, which its {size:,} characters cannot bear out; "
            "it may be cut short, or else list them one by one."
        )
