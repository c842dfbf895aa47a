"""Reading a file's bytes, and decoding them as people save them."""

import codecs
import gzip
import io
import re
import stat
import zlib
from pathlib import Path

import numpy as np

from schemas.errors import InputError, suggest
from tasks.ingest import file_settings
from tasks.ingest.confinement import allowed
from tasks.ingest.formats import limits

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# An accented letter in UTF-8; and a run of bytes that no Western word has.
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")
_IS_ACCENTED = bytes(byte >= 0x80 and byte != 0xA0 for byte in range(256))
_OTHER_SCRIPT = re.compile(rb"([\x80-\x9f\xa1-\xff])(?!\1)[\x80-\x9f\xa1-\xff]{3}")
# A byte between its neighbours, as our languages have it: a letter in a word, or a usual sign.
_LOWER, _UPPER = "àáâäçèéêëìíîïñòóôöùúûüßœ", "ÀÂÄÇÈÉÊËÎÏÔÖÙÛÜ"
_SENSIBLE = re.compile(
    rf"[^\W\d][{_LOWER}]|.[{_LOWER}][^\W\d]|\Wà|[\W_][{_UPPER}][^\W\d]|[A-Z][{_UPPER}](?![a-z])"
    r"|.[’°\xa0]|.[€£‰–—…«»“”©](?![a-z])|\W[«“–]",
    re.DOTALL,
)
_SAMPLE_BYTES, _SAMPLE_ACCENTS = 1000, 500


def read_bytes(path: Path, most: int = limits.FILE_BYTES) -> bytes:
    """The content of a file of at most `most` bytes, or an error that says what to do."""
    real = allowed(path)
    try:
        status = real.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path}: a folder or a device; name a file")
        limits.require(status.st_size, most, "bytes", path, "check that it is the right file")
        return real.read_bytes()
    except FileNotFoundError:
        folder = real.parent.iterdir() if real.parent.is_dir() else ()
        neighbours = [p.name for p in folder if p.suffix.lower() == path.suffix.lower()]
        hint = suggest(path.name, neighbours) if 0 < len(neighbours) < 50 else "check the path"
        raise InputError(f"{path}: no such file; {hint}") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}); close it in Excel, or name another file"
        ) from None


def unpacked(data: bytes, file: str) -> bytes:
    """The content of a gzip file, as Eurostat hands them out. Any other file stays as it is."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    advice = "export less"
    declared = int.from_bytes(data[-4:], "little")
    try:
        with gzip.open(io.BytesIO(data)) as packed:
            # A cut file ends in any four bytes; no true size is beyond what deflate can do.
            if declared < 1100 * len(data):
                limits.require(declared, limits.FILE_BYTES, "bytes unpacked", file, advice)
            data = packed.read(limits.FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{file}: a cut or damaged gzip file; download it again") from None
    limits.require(len(data), limits.FILE_BYTES, "or more bytes unpacked", file, advice)
    return data


def decode(data: bytes, file: str, legacy: str | None = None) -> str:
    """The bytes as text with plain line ends: by byte-order mark, else UTF-8, else `legacy`.

    Accented legacy text is almost never valid UTF-8, so UTF-8 is safe to try first. That also reads
    a file which was saved again as UTF-8 but still declares its old code page.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not marked and b"\0" in data[:4]:
        marked = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked and marked != "utf-8":
            raise InputError(f"{file}: not text in {marked}; save it as UTF-8") from None
        text = _legacy(data, file, file_settings.current().encoding or legacy, error.start)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{file}, line {line}: a NUL character, so not text; save it as UTF-8")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n") if b"\r" in data else text


def other_code_page(data: bytes) -> str | None:
    """The code page of Macs or of DOS, if a text's accents make more sense in it than in Windows'.

    All three decode almost any bytes, so only the letters that result tell them apart.
    """
    if file_settings.current().encoding or data.isascii() or b"\0" in data[:_SAMPLE_BYTES]:
        return None
    places = np.flatnonzero(np.frombuffer(data, np.uint8) >= 0x80)[:_SAMPLE_ACCENTS]
    if _is_utf8(data[: places[-1] + 4]) or _UTF8_LETTER.search(data, 0, places[-1]):
        return None
    around = [data[at - 1 : at + 2] if at else b" " + data[:2] for at in places]

    def sense(encoding: str) -> int:
        return sum(bool(_SENSIBLE.match(each.decode(encoding, "replace"))) for each in around)

    best = max(("cp1252", "mac-roman", "cp850"), key=sense)
    return best if best != "cp1252" and sense(best) > len(around) * 0.8 else None


def _is_utf8(start: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start, final=False)
    except UnicodeDecodeError:
        return False
    return True


def _legacy(data: bytes, file: str, encoding: str | None, first_fault: int) -> str:
    def refusal(position: int, cause: str) -> InputError:
        line = data.count(b"\n", 0, position) + 1
        advice = "save it as UTF-8"
        if file_settings.is_input():
            advice += f", or name its code page as {file_settings.key('encoding')}"
        return InputError(f"{file}, line {line}: {cause}; {advice}")

    if not encoding and b"\0" not in data:
        first_run = data.translate(_IS_ACCENTED).find(b"\1" * 4)
        if first_run >= 0 and (foreign := _OTHER_SCRIPT.search(data, first_run)):
            raise refusal(foreign.start(), "the encoding is neither UTF-8 nor Windows-1252")
        if data.startswith(codecs.BOM_UTF8) or (b"\xc3" in data and _UTF8_LETTER.search(data)):
            raise refusal(first_fault, "a character in another encoding than the rest, UTF-8")
    try:
        return data.decode(encoding or "cp1252")
    except UnicodeError as error:
        cause = f"not text in the encodings UTF-8 or {encoding or 'Windows-1252'}"
        raise refusal(getattr(error, "start", 0), cause) from None
    except (LookupError, ValueError):
        raise InputError(
            f"{file}: unknown code page {encoding!r}; name one such as cp1252, or save it as UTF-8"
        ) from None
