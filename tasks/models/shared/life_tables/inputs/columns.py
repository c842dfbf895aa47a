"""The columns of a life table, and the labels of its ages."""

import re
from dataclasses import dataclass, replace

import polars as pl

from tasks.ingest.cells import VALUE
from tasks.ingest.layout import columns as common
from tasks.ingest.layout.columns import AnyOf, Column
from tasks.ingest.parsing import casts
from tasks.ingest.parsing.vocabulary import Vocabulary

_AND_OVER = (
    r"\+|\b(plus|mehr|älter|aelter|darüber|più|piu|oltre|more|older|over|above|ouder|meer|hoger)$"
    r"|^(≥|>=|y_ge|ab |dès |vanaf )|[-–] ?(ω|w|∞)$"
)
OPEN_AGE = f"(?i){_AND_OVER}"
# A table by completed age opens with the part of a year from birth to the next 1 January.
BIRTH_ROW = "(?i)^(birth|naissance|geboorte|geburt|nascita)$"
_FIRST_YEAR = re.compile(
    r"(?i)(< ?|y_lt|under |less than |moins d['’e] ?|unter |minder dan |meno di )(1|un)( \w+)?"
)


def _usual_age(label: str) -> str:
    """An age as `casts.age` reads it."""
    numbers = re.findall(r"\d+", label)
    if re.match(BIRTH_ROW, label):
        return casts.TOTAL
    if _FIRST_YEAR.fullmatch(label):
        return "0"
    if len(numbers) == 1 and re.search(OPEN_AGE, label):
        return f"{numbers[0]}+"
    is_one_year = re.fullmatch(r"\d+ ?[-–] ?\d+", label) and int(numbers[1]) == int(numbers[0]) + 1
    return numbers[0] if is_one_year else label


def age(cells: pl.Series) -> casts.Cast:
    """Cast the ages of a life table, which may be "<1", "60-61" or "≥ 100"."""
    return casts.age(casts.labels(_usual_age, pl.String, "")(cells).values)


@dataclass(frozen=True)
class Found(Column):
    """A column whose `header` is known already."""

    header: str = ""

    def likeness(self, header: str) -> int:
        """1 for its own header, and otherwise 0."""
        return int(header == self.header)


_VOCABULARY = Vocabulary(
    further={
        "birth_year": "Birth cohort, Cohorte, Cohorte de naissance, Geburtsjahrgang, Kohorte, "
        "Geburtskohorte, Generatie, Geboortecohort, Generazione, Coorte, Coorte di nascita",
        "year": "Calendar year, Année civile, Année d'observation, Beobachtungsjahr, "
        "Kalenderjaar, Anno di calendario",
    }
)
AGE = replace(common.AGE, kind=age, aliases=f"{common.AGE.aliases}|x")
SEX = replace(common.SEX, required=False)
YEAR = replace(common.YEAR, required=False, vocabulary=_VOCABULARY)
BIRTH_YEAR = Column(
    "birth_year",
    casts.year,
    "generation|cohort|jahrgang|annee de naissance|geboortejaar",
    required=False,
    vocabulary=_VOCABULARY,
)
KEYS = (AGE, SEX, YEAR, BIRTH_YEAR)
# In the order of preference, since a full life table prints several.
MEASURES = (
    Column("qx", casts.fraction, "q|q x|death probability"),
    Column("lx", casts.count, "l x|survivors"),
    Column("mx", casts.fraction, "m x"),
)
UNNAMED = Column(VALUE, casts.fraction_or_count)
WANTED = (*KEYS, AnyOf("qx", casts.text, choices=(*MEASURES, UNNAMED)))
# One sex's table for one year has its own rows.
EACH = ("sex", "year")
