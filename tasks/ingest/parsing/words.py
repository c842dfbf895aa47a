"""What a fund's files say beside their figures, in English, French, German, Dutch and Italian.

Each entry is a comma-separated list, for `vocabulary.is_among` and `vocabulary.mentions`.
"""

# Periods shorter than a year.
SHORTER_PERIODS = (
    "monthly, month, mensuel, mensuels, mensuelle, mensuelles, mois, monatlich, monatliche, "
    "monatlicher, Monat, mtl, Monatslohn, Monatslöhne, Monatsgehalt, Monatsrente, Monatsrenten, "
    "maandelijks, maandelijkse, maand, maandloon, maandlonen, maandsalaris, maandwedde, mensile, "
    "mensili, mese, quarterly, quarter, trimestriel, trimestrielle, trimestre, vierteljährlich, "
    "quartalsweise, Quartal, kwartaal, driemaandelijks, trimestrale, half-yearly, semestriel, "
    "semestrielle, halbjährlich, halfjaarlijks, semestrale, weekly, week, hebdomadaire, semaine, "
    "wöchentlich, Woche, wekelijks, vierwekelijks, settimanale, daily, journalier, täglich, "
    "Taglohn, dagloon, giornaliero, hourly, hour, horaire, heure, stündlich, Stunde, Stundenlohn, "
    "uur, uurloon, orario"
)
# Under such a header, a code stands for a period too.
PERIOD_HEADERS = (
    "period, periodicity, frequency, basis, période, périodicité, fréquence, unité, Periodizität, "
    "Frequenz, Lohnart, Lohnperiode, Zahlungsweise, Einheit, periodiciteit, frequentie, "
    "loonperiode, eenheid, periodicità, frequenza, periodo"
)
PERIOD_CODES = "M, 12, 13, Q, T, K, W, H"

# By ISO code. Any other three letters under a currency's header are a code too.
CURRENCIES = {
    "EUR": "€, eur, euro, euros, 978",
    "CHF": "chf, fr, frs, sfr, franc, francs, franken, franchi, frank, francs suisses, "
    "franc suisse, schweizer franken, swiss francs, 756",
    "USD": "$, usd, us$, dollar, dollars, 840",
    "GBP": "£, gbp, pound, pounds, 826",
}
CURRENCY_STEMS = (
    "currenc",
    "ccy",
    "devise",
    "monnaie",
    "wahrung",
    "waehrung",
    "munt",
    "valuta",
    "divisa",
    "moneta",
)

DEAD = (
    "dead, deceased, died, décédé, décédée, décédés, DCD, verstorben, verstorbene, gestorben, "
    "overleden, overledenen, deceduto, deceduta, deceduti, defunto"
)
LEFT = (
    "left, leaver, leavers, terminated, resigned, dismissed, exited, transferred, retired, "
    "pensioner, pensioners, deferred, inactive, sorti, sortis, sortant, sortants, "
    "démissionnaire, licencié, licenciée, transféré, transférée, radié, radiée, "
    "retraitée, retraités, pensionné, pensionnée, pensionnés, rentier, rentiers, dormant, "
    "dormante, dormants, inactif, inactifs, ausgetreten, ausgetretene, ausgeschieden, pensioniert, "
    "Rentner, Rentnerin, inaktiv, beitragsfrei, uit dienst, uitgetreden, ontslagen, overgedragen, "
    "gepensioneerd, gepensioneerden, slaper, slapers, inactief, uscito, uscita, usciti, dimesso, "
    "cessato, cessata, licenziato, pensionato, pensionata, pensionati, inattivo"
)
# Words that tell a member's state only under a header of STATUS_HEADERS.
DEATH = "death, décès, mort, Tod, tot, Todesfall, overlijden, decesso, morto"
LEAVING = (
    "exit, départ, démission, licenciement, retraité, sortie, parti, partie, Austritt, uittreding, "
    "ontslag, pensioen, dimissioni"
)
STATUS_HEADERS = (
    "status, state, statut, état, situation, position, Zustand, Versichertenstatus, statuut, "
    "toestand, stato, situazione, category, catégorie, Kategorie, categoria"
)
# Headers under which any entry but a no says that the member has died, or has left.
DEATH_HEADERS = (
    f"{DEAD}, date of death, death date, date de décès, date décès, Todesdatum, Sterbedatum, "
    "overlijdensdatum, datum overlijden, data di decesso, data del decesso"
)
EXIT_HEADERS = (
    f"{LEFT}, exit date, leaving date, date de sortie, Austritt, Austrittsdatum, datum uit dienst, "
    "uittredingsdatum, data di uscita, date de fin de contrat, fin de contrat, einde contract, "
    "Vertragsende, termination date, data di cessazione"
)
# Headers under which a no says that the member has left.
ACTIVE_HEADERS = "active, actif, en service, aktiv, actief, in dienst, attivo, in servizio"
NO = "no, n, non, nein, nee, neen, false, faux, falsch, onwaar, falso, 0"
NEGATIONS = "not, non, nicht, niet, pas"

# What a heading calls its group, as in "Abteilung: Verkauf".
GROUPS = (
    "group, category, department, groupe, catégorie, département, service, Gruppe, Kategorie, "
    "Abteilung, groep, afdeling, gruppo, categoria, reparto"
)
COUNTS = (
    "count, number, headcount, members, employees, records, rows, nombre, nb, effectif, affiliés, "
    "assurés, salariés, personnes, lignes, Anzahl, Versicherte, Personen, Mitarbeiter, Datensätze, "
    "aantal, leden, aangeslotenen, werknemers, numero, conteggio, assicurati, dipendenti, persone"
)
SUMMARIES = (
    "total, totaux, totaal, totale, sum, somme, Summe, som, somma, masse salariale, Lohnsumme, "
    "loonmassa, average, mean, moyenne, moyen, Durchschnitt, Mittelwert, gemiddeld, gemiddelde, "
    "media, median, médiane, minimum, maximum"
)
# What closes a printed list.
ENDS = (
    "end of list, end of report, end of file, fin de liste, fin de la liste, fin du rapport, "
    "fin d'édition, Ende der Liste, Listenende, einde lijst, einde van de lijst, einde rapport, "
    "fine elenco, fine lista, fine stampa"
)
# What precedes the day for which a whole file holds, and what precedes that of its printing.
AS_OF = (
    "as of, as at, at, situation, au, état, Stand, Stichtag, per, zum, toestand, situatie, "
    "situatiedatum, op, al, situazione, date du salaire, Lohndatum, loondatum"
)
PRINTED = (
    "printed, created, generated, exported, imprimé, édité, créé, généré, exporté, gedruckt, "
    "erstellt, exportiert, afgedrukt, aangemaakt, opgemaakt, stampato, creato, generato"
)
# Words by which a header like one of ours is about something else.
OTHER_SUBJECTS = (
    "spouse, partner, child, conjoint, conjointe, partenaire, enfant, Ehegatte, Ehepartner, Kind, "
    "echtgenoot, coniuge, figlio, n, no, nr, numéro, number, nummer, code, id, %, rate, taux, "
    "Satz, tasso, classe, class, Klasse, barème, schaal"
)
