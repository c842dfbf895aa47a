"""Errors without the cells that they quote, for wherever their text is kept.

A cell may be a member's salary or name. The terminal shows it, but Prefect's database, the
service's journal, a kept summary and a notification outlive the run and have other readers.
"""

import traceback

from flows.orchestration import batch
from schemas.errors import InputError

_WHERE_TO_LOOK = "Cells are not shown here; `pensionflow check` shows them."


def message(error: BaseException) -> str:
    """An error's message without cells. Of a fault of ours, which may quote any, only its type."""
    if isinstance(error, InputError) and error.without_cells != str(error):
        return f"{error.without_cells}\n{_WHERE_TO_LOOK}"
    if isinstance(error, Exception) and not batch.is_fault(error):
        return str(error)
    return f"a fault in pensionflow ({type(error).__name__}); `--direct` shows its message"


def with_traceback(error: Exception) -> str:
    """An error's message without cells, and for a fault of ours the lines that led to it."""
    frames = traceback.format_tb(error.__traceback__) if batch.is_fault(error) else []
    return "\n".join([message(error), *["Traceback:"] * bool(frames), "".join(frames)]).rstrip()
