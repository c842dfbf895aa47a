"""The usual French, German and Dutch headers and labels, by the name of our column.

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
    not list keeps the words of `COMMON`.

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
        return self.labels.get(column) or COMMON.labels.get(column, {})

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
    "affiliation_date": "Date of affiliation, Entry date, Date d'affiliation, Date affiliation, "
    "Affiliation, Date d'entrée, Date d'adhésion, Eintrittsdatum, Eintritt, Beitrittsdatum, "
    "Aansluitingsdatum, Datum aansluiting, Datum van aansluiting, Toetredingsdatum",
    "salary": "Annual salary, Yearly salary, Salaire, Salaire annuel, Salaire annuel brut, "
    "Rémunération, Rémunération annuelle, Lohn, Jahreslohn, Gehalt, Jahresgehalt, Loon, "
    "Jaarloon, Salaris, Jaarsalaris, Jaarwedde, Insured salary, Salaire assuré, "
    "Salaire annuel assuré, Salaire coordonné, Versicherter Lohn, Versicherter Jahreslohn, "
    "Koordinierter Lohn, Verzekerd loon",
    "salary_date": "Date du salaire, Date de salaire, Date salaire, Date de la rémunération, "
    "Lohndatum, Gehaltsdatum, Loondatum, Salarisdatum, Datum loon, Datum salaris",
    "exit_date": "Date of exit, Leaving date, Date de sortie, Date sortie, Date de départ, "
    "Austrittsdatum, Austritt, Uittredingsdatum, Datum uittreding, Datum van uittreding, "
    "Datum uit dienst",
    "exit_type": "Exit reason, Type de sortie, Motif de sortie, Motif de départ, Austrittsgrund, "
    "Austrittsart, Reden uittreding, Reden van uittreding, Type uittreding, Uittredingsreden",
    "employer": "Employer contribution, Employeur, Cotisation patronale, Contribution patronale, "
    "Cotisation employeur, Part patronale, Arbeitgeber, Arbeitgeberbeitrag, Werkgever, "
    "Werkgeversbijdrage, Patronale bijdrage",
    "member": "Member contribution, Employee contribution, Travailleur, Cotisation personnelle, "
    "Contribution personnelle, Cotisation salariale, Part personnelle, Arbeitnehmer, "
    "Arbeitnehmerbeitrag, Werknemer, Werknemersbijdrage, Persoonlijke bijdrage",
    "employer_risk": "Prime de risque patronale, Risque employeur, Risikobeitrag Arbeitgeber, "
    "Risicopremie werkgever",
    "member_risk": "Prime de risque personnelle, Risque travailleur, Risikobeitrag Arbeitnehmer, "
    "Risicopremie werknemer",
    "account": "Compte, Konto, Rekening",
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
    "emigrants": "Émigrés, Émigrations, Auswanderer, Auswanderungen, Emigranten",
    "income": "Revenu, Revenu annuel, Einkommen, Jahreseinkommen, Inkomen, Jaarinkomen",
    "wage_index": "Indice des salaires, Lohnindex, Nominallohnindex, Loonindex",
    "price_index": "Indice des prix, IPC, Preisindex, LIK, Prijsindex",
    "civil_status": "Marital status, État civil, Zivilstand, Burgerlijke staat",
    "spouse_age": "Âge du conjoint, Alter des Ehepartners, Leeftijd partner",
    "income_class": "Classe de revenu, Einkommensklasse, Inkomensklasse",
    "spouse_class": "Classe du conjoint, Klasse des Ehepartners, Klasse partner",
    "weight": "Poids, Part, Effectif, Nombre, Gewicht, Anteil, Anzahl, Aandeel, Aantal",
    "ratio": "Rapport, Verhältnis, Verhouding",
    "assets": "Fortune, Fortune de prévoyance, Vermögen, Vorsorgevermögen, Vermogen",
    "active_capital": "Capital de prévoyance des actifs, Capital des actifs, "
    "Vorsorgekapital Aktive, Vorsorgekapital aktive Versicherte, Kapitaal actieven",
    "pensioner_capital": "Capital de prévoyance des rentiers, Capital des rentiers, "
    "Vorsorgekapital Rentner, Kapitaal gepensioneerden",
    "mandatory_capital": "Avoir de vieillesse LPP, BVG-Altersguthaben",
    "mandatory_rate": "Taux crédité LPP, Verzinsung BVG-Altersguthaben",
    "credited_rate": "Taux crédité, Taux d'intérêt crédité, Verzinsung, Toegekende rente",
    "wage_growth": "Croissance des salaires, Lohnwachstum, Lohnentwicklung, Loongroei",
    "inflation": "Renchérissement, Teuerung, Inflatie",
    "indexation": "Indexation des rentes, Rentenanpassung, Teuerungsausgleich, Indexering",
    "retiring_capital": "Capital converti en rente, Verrentetes Kapital",
    "conversion_rate": "Taux de conversion, Umwandlungssatz, Omzettingsvoet",
    "actuarial_conversion_rate": "Taux de conversion actuariel, "
    "Versicherungstechnischer Umwandlungssatz",
    "savings_credits": "Bonifications de vieillesse, Altersgutschriften",
    "savings_contributions": "Cotisations d'épargne, Sparbeiträge, Spaarbijdragen",
    "risk_contributions": "Cotisations de risque, Risikobeiträge, Risicobijdragen",
    "risk_costs": "Coût des risques, Risikokosten, Risicokosten",
    "admin_costs": "Frais d'administration, Verwaltungskosten, Administratiekosten",
    "longevity_provision_start": "Provision de longévité au début, "
    "Rückstellung Langlebigkeit Anfang",
    "longevity_provision_end": "Provision de longévité à la fin, Rückstellung Langlebigkeit Ende",
    "bases_provision_start": "Provision pour bases au début, Rückstellung Grundlagen Anfang",
    "bases_provision_end": "Provision pour bases à la fin, Rückstellung Grundlagen Ende",
    "plan": "Plan de prévoyance, Vorsorgeplan, Pensioenplan",
    "from_age": "Dès l'âge de, Âge de début, Ab Alter, Vanaf leeftijd",
    "from_year": "Dès l'année, Ab Jahr, Vanaf jaar",
    "savings_credit_rate": "Taux de bonification, Bonification de vieillesse, Altersgutschrift",
    "savings_contribution_rate": "Cotisation d'épargne, Sparbeitrag, Spaarbijdrage",
    "risk_contribution_rate": "Cotisation de risque, Risikobeitrag, Risicobijdrage",
    "status": "Statut, Situation, Statuut",
    "count": "Effectif, Effectifs, Nombre, Nombre d'affiliés, Nombre d'assurés, Anzahl, Aantal",
    "points": "Nombre de points, Points cumulés, Punkte, Punten",
    "points_bought": "Points acquis dans l'année, Points achetés, Points de l'année, "
    "Erworbene Punkte im Jahr, Punten van het jaar",
    "capital": "Avoir de vieillesse, Kapital, Altersguthaben, Alterskapital, Kapitaal",
    "pension": "Rente, Rente annuelle, Jahresrente, Altersrente, Pensioen, Jaarrente",
}

_LABELS = {
    "exit_type": {
        "retirement": "Retired, Retraite, Pension, Mise à la retraite, Pensionierung, Pensioen, "
        "Pensionering",
        "transfer": "Transferred, Transfert, Übertragung, Überweisung, Overdracht",
        "dormant": "Deferred, Dormante, Beitragsfrei, Ruhend, Slaper, Slapend",
        "death": "Deceased, Décès, Décédé, Décédée, Tod, Todesfall, Overlijden, Overleden",
    },
    "account": {
        "reserves": "Reserve, Reserven, Guthaben",
        "employer": "Employeur, Patronal, Patronale, Arbeitgeber, Werkgever",
        "member": "Employee, Affilié, Travailleur, Personnel, Personnelle, Arbeitnehmer, Werknemer",
    },
    "status": {
        "active": "Actives, Actif, Actifs, Cotisant, Cotisante, Cotisants, Cotisantes, "
        "Aktiv, Actief",
        "deferred": "Radié, Radiée, Radiés, Radiées, Différé, Différée, Différés, Différées, "
        "Inactif, Inactive, Inactifs, Inactives, Beitragsfrei, Slaper",
        "pensioner": "Pensioners, Retired, Retraité, Retraitée, Retraités, Retraitées, Rentner, "
        "Gepensioneerd",
        "survivor": "Survivors, Réversion, Réversions, Réversataire, Réversataires, Veuf, Veuve, "
        "Veufs, Veuves, Hinterlassene, Nabestaande",
    },
    "civil_status": {
        "single": "Célibataire, Ledig, Ongehuwd",
        "married": "Marié, Mariée, Verheiratet, Gehuwd",
        "widowed": "Veuf, Veuve, Veuf/veuve, Verwitwet, Weduwe, Weduwnaar, Verweduwd",
        "divorced": "Divorcée, Divorcé, Geschieden, Gescheiden",
        "married_one_pension": "Marié avec une rente, Verheiratet mit einer Rente",
        "married_two_pensions": "Marié avec deux rentes, Verheiratet mit zwei Renten",
    },
}
LABELS = _LABELS
COMMON = Vocabulary(_HEADERS, _LABELS)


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
