"""Three members as a payroll system of each language exports them, for tests to vary."""

from tasks.models.guarantee.inputs import READERS
from tasks.models.points import inputs as points
from tasks.models.transfers import inputs as fund

MEMBERS, PAID, BALANCES = (READERS[k] for k in ("members", "contributions", "opening_balances"))
ACTIVES, RETIREES, ACCOUNTS = (fund.READERS[k] for k in ("members", "retirees", "accounts"))
POINTS = points.READER
HEADERS = {
    "en": "Employee no.;Birth date;Plan entry date;Gross annual salary;Salary date",
    "fr": "N° matricule;Date de naissance;Date d'affiliation au plan;Salaire brut;Date du salaire",
    "de": "Pers.-Nr.;Geburtsdatum;Eintritt PK;Jahreslohn brutto;Lohndatum",
    "nl": "Personeelsnr.;Geboortedatum;Datum van toetreding;Bruto jaarloon;Loondatum",
    "it": "Matricola;Data di nascita;Data di adesione;Retribuzione annua lorda;Data del salario",
}
HEAD = "ID;Naissance;Affiliation;Salaire;Date du salaire"
ROWS = [
    "1;15/03/1975;01/01/2021;42000;01/01/2026",
    "2;21/07/1984;01/01/2021;48000;01/01/2026",
    "3;25/06/1970;01/01/2021;60000;01/01/2026",
]


def members(head=HEAD, **columns):
    """The text of the member file, with more columns by header."""
    lines = [[head, *columns]]
    lines += [[row, *(cells[n] for cells in columns.values())] for n, row in enumerate(ROWS)]
    return "\n".join(map(";".join, lines)) + "\n"


def doubts(checked):
    """The arguments of an input's `data` notes by code, but for that on a missing column."""
    notes = (each for each in checked.notes if each.kind == "data")
    return {each.code: each.arguments for each in notes if not each.code.startswith("no_")}
