"""The words of life tables in five languages, and what a header or a title says with them.

Patterns are in the spelling of `vocabulary.plain`: no case, accents or punctuation.
"""

import re
from functools import lru_cache
from typing import NamedTuple

import polars as pl

from tasks.ingest.parsing import casts
from tasks.ingest.parsing.vocabulary import plain

_NAMES = {
    "qx": "(death|mortality) probabilit(y|ies)|probabilit(y|ies) of (death|dying)"
    "|probabilites? de (deces|mourir)|quotients?( de mortalite)?|sterbe ?wahrscheinlichkeit(en)?"
    "|(sterfte|overlijdens)kans(en)?|sterftequotient(en)?|probabilita di morte"
    "|quozient[ei] di mortalita",
    "mx": "(central )?(death|mortality) rates?|taux (central |centraux )?de mortalite"
    "|sterbe(raten?|ziffern?)|sterftecijfers?|tass[oi] (central[ei] )?di mortalita",
    "lx": "survivors|number surviving|survivante?s|ue?berlebenden?|overlevenden|sopravviventi",
    "ex": "life expectanc(y|ies)|esperances? de vie|lebenserwartung|levensverwachting"
    "|speranza di vita",
}
# Actuaries write x for a man's age and y for a woman's. A sex's initial may follow, as in qxf.
_SYMBOL = re.compile(r"\b(?:([qlmes]) ?([xy])([mhfwv])?|q)\b")
_BY_LETTER = {"q": "qx", "l": "lx", "s": "lx", "m": "mx", "e": "ex"}
_FOR_EACH = "(?:per|pour|pro|je|op|par|su|x|in|en|von|auf)"
_PER = {
    1_000_000: f"{_FOR_EACH} (1 ?000 ?000|million|miljoen|milione)",
    100_000: f"{_FOR_EACH} (100 ?000|cent mille|centomila|hunderttausend|honderdduizend)",
    10_000: f"{_FOR_EACH} (10 ?000|dix mille|diecimila)",
    1000: f"‰|promille|{_FOR_EACH} (1 ?000|mille|thousand|tausend|duizend)",
    100: "%|pct|per ?cento?|pour ?cent|prozent|procent",
}
_BOTH_SEXES = (
    "(les )?deux sexes( reunis)?|both sexes|beide geschlechter|beide geslachten( samen)?"
    "|ambo i sessi|ensemble|totale?|totaal|(ins)?gesamt|zusammen|unisexe?"
)
_SMALL_WORDS = re.compile(
    r"x|y|\+|1|x\+1|\d{4}|a|l|d|de|des|du|la|le|les|en|et|entre|pour|at|of|the|for|and|in|im|der"
    "|fur|von|bis|op|van|voor|di|per|all|age|alter|leeftijd|eta|exact|annees|revolues|sexe?"
    "|vom|zwischen|und|tussen|tra|e|between|to|geschlecht"
    "|geslacht|sesso|nombre|number|anzahl|aantal|numero"
)
_AGE = re.compile(
    "((exact|completed|attained|exacte|verstreken|bereikte|vollendetes|erreichtes|exaktes) )?"
    "(ages?|alter|altersjahre?|lebensalter|leeftijd(en)?|eta)"
    "( (exact|revolu|atteint( dans l annee)?|reached|esatta|compiuta))?"
    "( (en |in )?(annees( revolues)?|ans|years|jahren?|jaar|jaren|anni))?( [xy])?|[xy]"
)
AGE_REACHED = re.compile(
    r"\b(age atteint dans l annee|age reached (in|during) the year|im (laufe des )?jahr(es)? "
    "erreichtes alter|in het jaar bereikte leeftijd|eta raggiunta nell anno)"
)
BIRTH_YEARS = re.compile(
    r"\b(birth ?years?|years? of birth|cohorte?s?\b|(geburts)?kohorte|annees? de naissance"
    "|geburtsjahr|jahrga(e)?ng|geboorte(jaar|jaren|cohort)|cohort(tafel|en)|ann[oi] di nascita"
    r"|coort[ei]|(par|by|per|nach) (generation|generatie|generazion))"
)
# A generational table may be laid out by calendar year too.
GENERATIONAL = re.compile(r"\b(generation|generatie|generazion)")
CALENDAR_YEARS = re.compile(
    r"\b(calendar|kalenderja|annees? (civile|calendaire|d observation)"
    "|ann[oi] (di calendario|civil)|beobachtungsjahr|periode?\\b|perioden|du moment)"
)
CENTRAL = re.compile(r"\b(centra(l|le|li|ux)|zentrale?|m ?x|1x1)\b")


class Meaning(NamedTuple):
    """What a header says of its column.

    Attributes:
        measure: `qx`, `lx`, `mx`, `ex` or None.
        sex: `men`, `women`, `total` or None.
        year: The one year that it names, or None.
        per: The number of lives that its rates are for, or None.
        rest: Its words that say something else.
    """

    measure: str | None
    sex: str | None
    year: str | None
    per: int | None
    rest: str


@lru_cache(maxsize=5000)
def meaning(header: str) -> Meaning:
    """The measure, sex, year and unit that a header names, in any order."""
    per, text = _without_unit(plain(header))
    named = [name for name in _NAMES if _has(_NAMES[name], text)]
    text = re.sub(rf"\b({'|'.join(_NAMES.values())})\b", " ", text)
    sex = None
    if symbol := _SYMBOL.search(text):
        named.append(_BY_LETTER[symbol[1] or "q"])
        sex = "women" if symbol[2] == "y" else None
        text = f"{text[: symbol.start()]} {symbol[3] or ''} {text[symbol.end() :]}"
    sexes, words = _without_sexes(text)
    years = [word for word in words if re.fullmatch(r"(18|19|20|21)\d\d", word)]
    return Meaning(
        measure=named[0] if named else None,
        sex=casts.TOTAL if len(sexes) > 1 else next(iter(sexes), sex),
        year=years[0] if len(years) == 1 else None,
        per=per,
        rest=" ".join(word for word in words if not _SMALL_WORDS.fullmatch(word)),
    )


def heads_ages(header: str) -> bool:
    """Whether a header names the ages, of everybody or of one sex."""
    return bool(_AGE.fullmatch(" ".join(_without_sexes(plain(header))[1])))


def sex_of_ages(header: str) -> str | None:
    """The sex whose ages a column holds, if its header says."""
    sexes, words = _without_sexes(plain(header))
    return next(iter(sexes), "women" if words[-1:] == ["y"] else None)


def sex_in(title: str) -> str | None:
    """The one sex that a title names in a whole word, or `total`, or None."""
    sexes, _ = _without_sexes(" ".join(word for word in plain(title).split() if len(word) > 2))
    return casts.TOTAL if len(sexes) > 1 else next(iter(sexes), None)


def measures_in(title: str) -> list[str]:
    """The measures that a title names."""
    text = _without_unit(plain(title))[1]
    symbols = {_BY_LETTER[found[1]] for found in _SYMBOL.finditer(text) if found[1]}
    return [name for name in _NAMES if name in symbols or _has(_NAMES[name], text)]


def per_in(title: str) -> int | None:
    """The number of lives for which a title says that the rates are given, or None."""
    return _without_unit(plain(title))[0]


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", text))


def _without_unit(text: str) -> tuple[int | None, str]:
    """The unit that a text names, and the text without it. "Per 1,000 survivors" names no lx."""
    for per, pattern in _PER.items():
        rest, found = re.subn(rf"(?<!\S)({pattern})( ({_NAMES['lx']}))?(?!\S)", " ", text)
        if found:
            return per, rest
    return None, text


def _without_sexes(text: str) -> tuple[set[str], list[str]]:
    """The sexes that a text names, and its other words."""
    text, both = re.subn(rf"\b({_BOTH_SEXES})\b", " ", text)
    sexes = {word: _sex(word) for word in text.split()}
    named = set(filter(None, sexes.values())) or ({casts.TOTAL} if both else set())
    return named, [word for word in text.split() if not sexes[word]]


@lru_cache(maxsize=5000)
def _sex(word: str) -> str | None:
    # Neither a digit nor a title such as the Belgian table's name MR is a sex here.
    if not word.isalpha() or word in ("mr", "ms"):
        return None
    forms = pl.Series([word, re.sub("(?<=lich)e[nrs]?$|(?<=lijk)e$|(?<=in)e?s?$", "", word)])
    return next(filter(None, casts.sex(forms).values), None)
