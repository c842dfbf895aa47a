"""Reading a file's bytes, and decoding them as people save them."""

import codecs
from pathlib import Path

from schemas.errors import InputError, suggest
from tasks.ingest.confinement import allowed

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        return allowed(path).read_bytes()
    except FileNotFoundError:
        neighbours = [p.name for p in path.parent.glob(f"*{path.suffix}")]
        hint = suggest(path.name, neighbours) if 0 < len(neighbours) < 50 else "check the path"
        raise InputError(f"{path}: no such file; {hint}") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}); name a readable file"
        ) from None


def decode(data: bytes, file: str, legacy: str = "cp1252") -> str:
    """Text with plain line ends, by its byte-order mark, else as UTF-8, else as `legacy`.

    Accented legacy text is almost never valid UTF-8, so UTF-8 is safe to try first. That
    also reads a file which was saved again as UTF-8 but still declares its old code page.
    """
    encodings = [name for mark, name in _MARKS if data.startswith(mark)] or ["utf-8", legacy]
    if b"\0" in data[:4] and encodings[0] == "utf-8":
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        except LookupError:
            raise InputError(f"{file}: unknown code page {encoding!r}; save it as UTF-8") from None
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{file}: not text in {' or '.join(encodings)}; save it as UTF-8")
