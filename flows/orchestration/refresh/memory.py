"""What one refresh hands to the next, in the workspace's `.pensionflow/refresh.json`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import BaseModel, ValidationError

from warehouse import disk

_FILE = Path(".pensionflow", "refresh.json")


class Message(BaseModel):
    """A notification, with the channel that it is for."""

    channel: str
    subject: str
    body: str


class Memory(BaseModel):
    """The news that has been told, whether the last refresh was in trouble, and what is unsent.

    `told` has the latest year and its figure, by the published file.
    """

    told: dict[str, tuple[int, float]] = {}
    in_trouble: bool = False
    unsent: list[Message] = []


@contextmanager
def remembering(workspace: Path) -> Iterator[Memory]:
    """A workspace's memory, which is written back after the block if it has changed."""
    file = workspace / _FILE
    try:
        before = Memory.model_validate_json(file.read_bytes()) if file.exists() else Memory()
    except ValidationError:
        # At worst some news is told twice, which is better than a refresh that stops.
        before = Memory()
    memory = before.model_copy(deep=True)
    try:
        yield memory
    finally:
        if memory != before:
            disk.make_folder(file.parent)
            disk.replace(file, memory.model_dump_json(indent=1).encode())
