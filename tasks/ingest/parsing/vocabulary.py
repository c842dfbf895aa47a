"""The French, German and Dutch headers of the columns that are no single model's own.

Case, accents, spaces and punctuation do not count. A name belongs here only if it cannot
mean another figure: `Salaire mensuel` is not `salary`.
"""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """Other spellings of our columns and of their labels, each a comma-separated list.

    A model declares one beside its columns and hands it to its readers. A column that it does
    not list keeps the headers of `COMMON`.

    Attributes:
        headers: The other headers, by the name of our column.
        labels: The other spellings, by the name of our column and then by our label.
    """

    headers: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def headers_of(self, column: str) -> str:
        """The other headers of a column."""
        return self.headers.get(column) or COMMON.headers.get(column, "")

    def labels_of(self, column: str) -> Mapping[str, str]:
        """The other spellings of each of a column's labels, if it has labels."""
        return self.labels.get(column, {})

    def is_header(self, column: str, header: str) -> bool:
        """Whether a file's header is one of those listed for a column."""
        return squeezed(header) in _spellings(self.headers_of(column))

    def translated(self, column: str, label: str) -> str:
        """Our word for a label in a column, or the label as it is."""
        words, spelled = self.labels_of(column).items(), squeezed(label)
        return next(
            (ours for ours, other in words if spelled in _spellings(f"{ours}, {other}")), label
        )


_HEADERS = {
    "year": "Année, An, Exercice, Jahr, Geschäftsjahr, Kalenderjahr, Jaar, Boekjaar, Anno, "
    "Period, Période, Time",
    "sex": "Sexe, Genre, Geschlecht, Geslacht, Sesso, Gender",
    "age": "Âge, Alter, Leeftijd, Età",
    "date": "Datum, Mois, Monat, Maand, Période, Time, Date de paiement, Date de versement, "
    "Date de valeur, Zahlungsdatum, Stichtag, Valuta, Betaaldatum, Betalingsdatum",
    "member_id": "ID, Member number, Matricule, Numéro d'affilié, N° d'affilié, N° affilié, "
    "No affilié, Numéro d'assuré, N° d'assuré, N° assuré, Identifiant, Versichertennummer, "
    "Versicherten-Nr., Personalnummer, Personal-Nr., Mitgliedsnummer, Aansluitingsnummer, "
    "Personeelsnummer, Stamnummer, Deelnemersnummer, Lidnummer",
    "birth_date": "Date of birth, DOB, Date de naissance, Date naissance, Naissance, Né(e) le, "
    "Geburtsdatum, Geb.-Datum, Geburtstag, Geboortedatum",
    "salary": "Annual salary, Yearly salary, Salaire, Salaire annuel, Salaire annuel brut, "
    "Rémunération, Rémunération annuelle, Lohn, Jahreslohn, Gehalt, Jahresgehalt, Loon, "
    "Jaarloon, Salaris, Jaarsalaris, Jaarwedde, Insured salary, Salaire assuré, "
    "Salaire annuel assuré, Salaire coordonné, Versicherter Lohn, Versicherter Jahreslohn, "
    "Koordinierter Lohn, Verzekerd loon",
    "rate": "Taux, Taux garanti, Satz, Zinssatz, Rentevoet",
    "amount": "Balance, Montant, Solde, Betrag, Saldo, Bedrag",
    "qx": "Death probability, Probabilité de décès, Quotient de mortalité, "
    "Sterbewahrscheinlichkeit, Sterftekans",
    "lx": "Survivants, Überlebende, Overlevenden",
    "birth_year": "Year of birth, Année de naissance, Génération, Geburtsjahr, Jahrgang, "
    "Geboortejaar",
    "mx": "Death rate, Taux de mortalité, Sterberate, Sterftecijfer",
    "yield": "Value, OLO, OLO 10 ans, Taux OLO, Taux OLO 10 ans, Taux d'intérêt, Zins, Zinssatz, "
    "Rentevoet, OLO-rente, OLO 10 jaar",
    "population": "Persons, Personnes, Habitants, Nombre, Effectif, Bevölkerung, Personen, "
    "Einwohner, Bevolking, Inwoners, Aantal",
    "scenario": "Scénario, Szenario, Variante",
    "nationality": "Nationalität, Nationaliteit, NATCAT",
    "births": "Naissances, Geburten, Geboorten, Geboortes",
    "deaths": "Décès, Sterbefälle, Overlijdens, Sterfgevallen",
    "immigration": "Immigratie",
    "emigration": "Emigratie",
    "death_probability": "qx, Probabilité de décès, Sterbewahrscheinlichkeit, Sterftekans",
    "emigration_rate": "Taux d'émigration, Auswanderungsrate, Auswanderungsziffer, Emigratiecijfer",
    "fertility_rate": "Taux de fécondité, Fruchtbarkeitsziffer, Geburtenziffer, "
    "Vruchtbaarheidscijfer",
    "immigrants": "Immigrés, Immigrations, Einwanderer, Einwanderungen, Immigranten",
    "plan": "Plan de prévoyance, Vorsorgeplan, Pensioenplan",
    "from_age": "Dès l'âge de, Âge de début, Ab Alter, Vanaf leeftijd",
    "from_year": "Dès l'année, Ab Jahr, Vanaf jaar",
    "count": "Effectif, Effectifs, Nombre, Nombre d'affiliés, Nombre d'assurés, Anzahl, Aantal",
}

COMMON = Vocabulary(_HEADERS)


@lru_cache(maxsize=50_000)
def plain(label: str) -> str:
    """A label without case, accents or punctuation: 'Âge - Total' is 'age total'."""
    letters = unicodedata.normalize("NFKD", label).casefold()
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[a-z0-9+]+|[%‰]", bare))


def squeezed(label: str) -> str:
    """A label in plain spelling and without spaces."""
    return plain(label).replace(" ", "")


@cache
def _spellings(listed: str) -> frozenset[str]:
    # Where there is no umlaut on the keyboard, ä is typed ae.
    typed = listed.translate({ord("ä"): "ae", ord("ö"): "oe", ord("ü"): "ue", ord("Ü"): "Ue"})
    return frozenset(filter(None, map(squeezed, f"{listed},{typed}".split(","))))
