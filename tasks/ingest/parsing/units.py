"""Units in headers: `Salaire (EUR)` is a salary, and `qx (‰)` is in thousandths.

A unit that is not listed, such as `kCHF`, leaves the header unknown.
"""

import re

from tasks.ingest.parsing.vocabulary import plain

_SCALES = {
    "%|pct|per ?cent|pour ?cent|prozent|procent": 100,
    "‰|per mille|pour mille|promille": 1000,
}
_OF_RATES = "|".join(_SCALES)
_OF_OTHERS = (
    "eur|euros?|chf|fr|francs|franken|usd|gbp|years|ans|jahren?|jaar|anni|[hmfwv] [hmfwv]"
    "|(dd|jj|tt|gg) mm (yyyy|aaaa|jjjj)|(yyyy|aaaa|jjjj) mm( (dd|jj|tt))?"
)
_PERIOD = re.compile(
    r"(?i)(?:\b(?:au|en|per|op|in|al|at|on|as of|as at|zum) )?\(?(?<!\d)"
    r"((?:\d\d?[./-]){0,2}(?:19|20)\d\d(?:-\d\d){0,2})(?!\d)\)?"
)


def without_unit(header: str, *, rate: bool) -> str:
    """A header in plain spelling, without the unit of a rate, or of another figure, at its end."""
    # `plain` drops the sign of a currency, and leaves the word before it.
    return re.sub(rf"( in| en)?( ({_OF_RATES if rate else _OF_OTHERS}))?$", "", plain(header))


def dated(header: str) -> tuple[str, str]:
    """A header without the year, month or day that it names, and that period or ''."""
    if match := _PERIOD.search(header):
        return f"{header[: match.start()]} {header[match.end() :]}".strip(" _"), match[1]
    return header, ""


def scale(header: str) -> int | None:
    """The divisor of a rate under this header: 100 for percent, 1,000 for per mille, or None."""
    found = (n for words, n in _SCALES.items() if re.search(rf"(^| )({words})( |$)", plain(header)))
    return next(found, None)


def is_unit(cell: str) -> bool:
    """Whether a cell holds nothing but a known unit."""
    sign = cell.strip("()[] ") in ("€", "$", "£")
    return sign or bool(re.fullmatch(f"(in |en )?({_OF_RATES}|{_OF_OTHERS})", plain(cell)))
