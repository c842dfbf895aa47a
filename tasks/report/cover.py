"""What heads a report: its title, the organisation and a logo."""

import base64
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from schemas.errors import InputError

_LARGEST = 2_000_000
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


class Logo(NamedTuple):
    """A picture's file name, and the picture itself as a data URL."""

    name: str
    url: str


@dataclass(frozen=True, kw_only=True)
class Cover:
    """The user's own words and picture. With no title, a report takes its study's."""

    title: str | None = None
    organisation: str | None = None
    logo: Logo | None = None


def read_logo(path: Path) -> Logo:
    """A logo, to be embedded. Raises InputError unless it is a small PNG, JPEG or SVG file.

    A browser shows it as an image, in which an SVG's scripts and links do nothing.
    """
    file = path.expanduser()
    if not file.is_file():
        raise InputError(f"--logo: {path} is no file; give a PNG, JPEG or SVG file")
    if file.stat().st_size > _LARGEST:
        raise InputError(f"--logo: {path} is larger than 2 MB; give a smaller picture")
    content = file.read_bytes()
    kind = next((kind for start, kind in _SIGNATURES.items() if content.startswith(start)), None)
    if kind is None and file.suffix.lower() == ".svg" and b"<svg" in content:
        kind = "image/svg+xml"
    if kind is None:
        raise InputError(f"--logo: {path} is no PNG, JPEG or SVG picture; save it as one")
    return Logo(file.name, f"data:{kind};base64,{base64.b64encode(content).decode()}")
