"""The headers, in five languages, of the columns that are no single model's own.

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
        further: Headers that count only where none of `headers` is there. A new header belongs
            here, so that no file which has both becomes ambiguous.
        stems: Parts of words, by column. An unread header with one of them may be that column.
        qualifiers: Words that a column's header may have besides, set apart by spaces.
        assumed: Like `labels`, for those that only usually mean ours. A run says that it took them.
    """

    headers: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    further: Mapping[str, str] = field(default_factory=dict)
    stems: Mapping[str, str] = field(default_factory=dict)
    qualifiers: Mapping[str, str] = field(default_factory=dict)
    assumed: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def headers_of(self, column: str) -> str:
        """All other headers of a column."""
        common = None if column in self.headers else COMMON.further.get(column)
        lists = (self._first(column), self.further.get(column), common)
        return ", ".join(dict.fromkeys(filter(None, lists)))

    def labels_of(self, column: str) -> Mapping[str, str]:
        """The other spellings of each of a column's labels, if it has labels."""
        sure, assumed = self.labels.get(column, {}), self.assumed.get(column, {})
        return {
            ours: ", ".join(filter(None, (sure.get(ours), assumed.get(ours))))
            for ours in {**sure, **assumed}
        }

    def is_header(self, column: str, header: str) -> bool:
        """Whether a file's header is among a column's `headers`."""
        return is_among(header, self._first(column))

    def is_further_header(self, column: str, header: str) -> bool:
        """Whether a file's header is listed for a column at all."""
        return is_among(header, self.headers_of(column))

    def has_words_of(self, column: str, header: str) -> bool:
        """Whether a header has a listed one's words, but for order, plurals and small words."""
        if _SMALL_WORDS.fullmatch(plain(header).rpartition(" ")[2]):
            return False  # What followed was no unit, as in "Punten van het jaar".
        known, words = _wordings(f"{column}, {self.headers_of(column)}"), _words(header)
        besides = self.qualifiers.get(column) or COMMON.qualifiers.get(column, "")
        return words in known or words - _words(besides) in known

    def has_stem(self, column: str, header: str) -> bool:
        """Whether a header has one of a column's `stems`."""
        stems = _spellings(f"{self.stems.get(column, '')}, {COMMON.stems.get(column, '')}")
        return any(stem in squeezed(header) for stem in stems)

    def translated(self, column: str, label: str) -> str:
        """Our word for a label in a column, or the label as it is."""
        words = self.labels_of(column).items()
        return next((ours for ours, other in words if is_among(label, f"{ours}, {other}")), label)

    def _first(self, column: str) -> str:
        return self.headers.get(column) or COMMON.headers.get(column, "")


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

_FURTHER = {
    "year": "Esercizio, Financial year, Rechnungsjahr, Berichtsjahr",
    "sex": "Genere, Code sexe, Geschlechtscode, Code geslacht, Geschl., m/w, H/F, M/V",
    "date": "Data, Month, Mese, Payment date, Date de situation, Date d'échéance, Mois de paie, "
    "Période de paie, Buchungsdatum, Abrechnungsmonat, Situatiedatum, Vervaldag, Loonperiode, "
    "Data di pagamento, Data del versamento, Pay date, Datum storting, Stortingsdatum, "
    "Date de calcul, Berekeningsdatum, Valuation date",
    "member_id": "Employee ID, Employee number, Staff number, Personnel number, Payroll number, "
    "N° du personnel, N° de salarié, N° d'employé, N° de travailleur, N° d'adhérent, N° de membre, "
    "Matricule salarié, Pers.-Nr., Vers.-Nr., Mitarbeiternummer, Mitarbeiter-Nr., Mitglieds-Nr., "
    "Werknemer nr., Matricola dipendente, Werknemersnummer, Medewerkersnummer, Personeelsnr., "
    "Stamnr., Aansluitingsnr., Matricola, N. assicurato, N. dipendente, N. personale, "
    "Codice dipendente, Emp No",
    "birth_date": "Birthdate, Birthday, Date naiss., Geb.-Dat., Geboren, Geboren am, Geboren op, "
    "Datum geboorte, Data di nascita, Nato il, Dt naissance, Né le, Née le",
    "birth_year": "Anno di nascita",
    "salary": "Pensionable salary, Reference salary, Annual pay, Annual gross pay, Wage, RAL, "
    "Salaire de référence, Rémunération de référence, Salaire pensionnable, Salaire cotisant, "
    "Traitement annuel, Bruttolohn, Bruttojahreslohn, Jahresbruttolohn, Bruttogehalt, "
    "Bruttojahresgehalt, Jahresbruttogehalt, Jahressalär, Vers. Lohn, Vers. Jahreslohn, "
    "Koord. Lohn, Brutoloon, Brutojaarloon, Brutosalaris, Brutojaarsalaris, Referteloon, "
    "Referentieloon, Pensioengevend loon, Pensioengevend salaris, Wedde, Bezoldiging, Salario, "
    "Stipendio, Retribuzione, Salario assicurato, Salario coordinato, Stipendio assicurato, "
    "Pensionable pay, Sal. annuel",
    "rate": "Tasso",
    "amount": "Importo",
    "plan": "Piano, Piano di previdenza",
    "from_age": "Dall'età",
    "from_year": "Dall'anno",
    "count": "Headcount, Number of members, Anzahl Versicherte, Anzahl Personen, Aantal leden, "
    "Numero di assicurati, Effettivo, Nombre de personnes, Nombre d'adhérents, Nb adhérents",
}
_STEMS = {
    "age": "BVG-Alter, Alter BVG, âge LPP, età LPP",
    "salary": "salair, salar, rémunér, lohn, gehalt, loon, wedde, bezoldig, wage, stipendi, "
    "retribuz, pay",
}
# Words that leave the meaning of a column's header as it is.
_YEARLY_AND_GROSS = (
    "annual yearly year gross annuel annuelle an brut brute jährlich jährlicher jährliche jahr "
    "brutto jaarlijks jaarlijkse jaar bruto annuo annua annuale lordo lorda"
)
_QUALIFIERS = {"salary": _YEARLY_AND_GROSS, "pension": _YEARLY_AND_GROSS, "member_id": "no"}
_SMALL_WORDS = re.compile(
    "d|de|du|l|la|le|au|dans|par|of|the|to|per|der|die|im|in|into|pro|van|het|bij"
    "|di|del|della|dell|al|nel"
)
_NUMBER_WORDS = re.compile("n|nr|num|numero|nummer|number")

COMMON = Vocabulary(_HEADERS, further=_FURTHER, stems=_STEMS, qualifiers=_QUALIFIERS)


@lru_cache(maxsize=50_000)
def plain(label: str) -> str:
    """A label without case, accents or punctuation: 'Âge - Total' is 'age total'."""
    letters = unicodedata.normalize("NFKD", label).casefold()
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[a-z0-9+]+|[%‰]", bare))


def squeezed(label: str) -> str:
    """A label in plain spelling and without spaces."""
    return plain(label).replace(" ", "")


def is_among(label: str, listed: str) -> bool:
    """Whether a label is one of a comma-separated list, however it is spelled."""
    return squeezed(label) in _spellings(listed)


def mentions(text: str, listed: str) -> bool:
    """Whether a text has, as whole words, one of a comma-separated list."""
    return bool(_phrases(listed).search(plain(text)))


def _entries(listed: str) -> list[str]:
    # Where there is no umlaut on the keyboard, ä is typed ae.
    typed = listed.translate({ord("ä"): "ae", ord("ö"): "oe", ord("ü"): "ue", ord("Ü"): "Ue"})
    return list(filter(plain, f"{listed},{typed}".split(",")))


@cache
def _spellings(listed: str) -> frozenset[str]:
    return frozenset(map(squeezed, _entries(listed)))


@cache
def _phrases(listed: str) -> re.Pattern[str]:
    return re.compile(f"(?<!\\S)({'|'.join(re.escape(plain(e)) for e in _entries(listed))})(?!\\S)")


@cache
def _wordings(listed: str) -> frozenset[frozenset[str]]:
    return frozenset(filter(None, map(_words, _entries(listed))))


@lru_cache(maxsize=50_000)
def _words(header: str) -> frozenset[str]:
    """The words of a header that carry its meaning, in the singular."""
    words = (word for word in plain(header).split() if not _SMALL_WORDS.fullmatch(word))
    return frozenset("no" if _NUMBER_WORDS.fullmatch(w) else w.removesuffix("s") for w in words)
