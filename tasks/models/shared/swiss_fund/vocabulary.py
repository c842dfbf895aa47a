"""The German, French, Italian and English headers and labels of a Swiss fund's people."""

from tasks.ingest.parsing.vocabulary import COMMON, Vocabulary

SUPPLEMENT = "pension_supplement"


def _besides(column: str, headers: str) -> str:
    """The headers that any file may use for a column, and these."""
    return f"{COMMON.headers_of(column)}, {headers}"


VOCABULARY = Vocabulary(
    headers={
        "member_id": _besides(
            "member_id",
            "Vers.-Nr., Versicherten-ID, Rentner-Nr., Rentnernummer, Destinatär-Nr., "
            "N° de rentier, N° de bénéficiaire, Numero assicurato, N. assicurato, Matricola",
        ),
        "birth_date": _besides("birth_date", "Geb.-Dat., Data di nascita"),
        "birth_year": _besides("birth_year", "Anno di nascita"),
        "count": _besides("count", "Anzahl Personen, Anzahl Versicherte, Numero di persone"),
        "salary": "AHV-Lohn, AHV-Jahreslohn, Jahreslohn, Lohn, Massgebender Lohn, "
        "Massgebender Jahreslohn, Gemeldeter Lohn, Gemeldeter Jahreslohn, Bruttolohn, "
        "Bruttojahreslohn, Jahresgehalt, Salaire, Salaire annuel, Salaire AVS, Salaire annuel AVS, "
        "Salaire déterminant, Salaire annoncé, Salaire annuel brut, Salario, Salario annuo, "
        "Salario AVS, Salario determinante, Annual salary, Yearly salary, AVS salary, AHV salary",
        "insured_salary": "Versicherter Lohn, Versicherter Jahreslohn, Vers. Lohn, Sparlohn, "
        "Versicherter Lohn Sparen, Koordinierter Lohn, Salaire assuré, Salaire annuel assuré, "
        "Salaire coordonné, Salaire cotisant, Salario assicurato, Salario coordinato, "
        "Pensionable salary, Coordinated salary",
        "savings": "Altersguthaben, Sparguthaben, Sparkapital, Alterskapital, "
        "Reglementarisches Altersguthaben, Altersguthaben total, AGH, Avoir de vieillesse, "
        "Avoir d'épargne, Capital d'épargne, Capital épargne, Compte d'épargne, "
        "Avere di vecchiaia, Capitale di risparmio, Savings account, Retirement savings",
        "lpp_savings": "BVG-Altersguthaben, Altersguthaben BVG, Altersguthaben nach BVG, "
        "Altersguthaben gemäss BVG, davon BVG, BVG-Guthaben, BVG-Anteil, AGH BVG, BVG-AGH, "
        "Altersguthaben Obligatorium, Obligatorium, Obligatorisches Altersguthaben, "
        "Avoir de vieillesse LPP, Avoir LPP, "
        "Avoir de vieillesse selon LPP, dont LPP, Part LPP, Avere di vecchiaia LPP, Avere LPP, "
        "BVG savings, Mandatory savings",
        "minimum_benefit": "Mindestbetrag, Mindestbetrag Art. 17, Mindestbetrag Art. 17 FZG, "
        "Mindestbetrag nach Art. 17 FZG, Mindestbetrag FZG, Mindestleistung Art. 17 FZG, "
        "Art. 17 FZG, FZG 17, Montant minimum, Montant minimum art. 17 LFLP, "
        "Minimum art. 17 LFLP, Art. 17 LFLP, Importo minimo, Importo minimo art. 17 LFLP, "
        "Art. 17 minimum",
        "brought_in": "Eingebrachte Leistungen, Eingebrachte Freizügigkeitsleistungen, "
        "Eintrittsleistung, Eintrittsleistungen, Prestations d'entrée, Prestation d'entrée, "
        "Apports, Prestazioni d'entrata",
        "own_contributions": "Eigene Beiträge, Kumulierte Arbeitnehmerbeiträge, "
        "Cotisations personnelles cumulées, Cotisations propres, Contributi propri",
        "kind": "Rentenart, Leistungsart, Art der Rente, Rententyp, Type de rente, Genre de rente, "
        "Type de prestation, Tipo di rendita, Genere di rendita, Pension type, Type of pension, "
        "Type",
        "pension": "Jahresrente, Rente, Rente pro Jahr, Jährliche Rente, Rente annuelle, Rendita, "
        "Rendita annua, Annual pension, Yearly pension",
        "end_age": "Schlussalter, Endalter, Âge terme, Âge final, Età termine, Età finale",
        "civil_status": "Zivilstand, État civil, Stato civile, Marital status, Verheiratet",
        "spouse_birth_date": "Geburtsdatum Ehegatte, Geburtsdatum Ehepartner, "
        "Geburtsdatum Partner, Date de naissance du conjoint, Date de naissance conjoint, "
        "Data di nascita del coniuge, Data di nascita coniuge, Spouse's date of birth",
        "spouse_birth_year": "Jahrgang Ehegatte, Geburtsjahr Ehegatte, Jahrgang Partner, "
        "Année de naissance du conjoint, Anno di nascita del coniuge, Spouse's year of birth",
        "married_share": "Verheiratungswahrscheinlichkeit, Wahrscheinlichkeit verheiratet, wx, "
        "Probabilité d'être marié, Proportion de mariés, Probabilità di essere coniugato",
        "spouse_age": "Alter Ehegatte, Alter des Ehegatten, yx, Âge du conjoint, Età del coniuge",
        "age_gap": "Altersdifferenz, Différence d'âge, Écart d'âge, Differenza di età",
    },
    further={
        "savings": "Austrittsleistung, Freizügigkeitsleistung, Vorsorgekapital, "
        "Prestation de sortie, Prestation de libre passage, Prestazione d'uscita, Vested benefit, "
        "Vorsorgeguthaben, Avoir de vieillesse total, Retirement assets",
        "lpp_savings": "dont part LPP, di cui LPP, of which mandatory, of which BVG, "
        "AGH obligatorisch, davon obligatorisch, davon Obligatorium, Part obligatoire",
        "kind": "Nature de la rente",
        "pension": "Rente p.a., Rentenbetrag pro Jahr, Montant annuel, Importo annuo",
        "salary": "Gross salary",
    },
    stems={
        "savings": "guthaben, sparkapital, avoir, avere",
        "lpp_savings": "bvg, lpp, obligator",
        "minimum_benefit": "fzg, lflp, mindestbetrag",
        "pension": "rentenbetrag",
        # No column has this name: an unread one with these words may hold a part of the pension.
        SUPPLEMENT: "zulage, zusatzrente, teuerung, renchérissement, supplément, rincaro",
    },
    labels={
        "kind": {
            "old_age": "Alter, Altersrente, Altersrentner, Altersrentnerin, AR, Vieillesse, "
            "Rente de vieillesse, Retraite, Rente de retraite, Vecchiaia, Rendita di vecchiaia, "
            "Retirement, Old-age pension, Retraité, Retraitée, Retired",
            "disability": "Invalidität, Invalidenrente, Invalidenrentner, IV, IV-Rente, IR, "
            "Invalidité, Rente d'invalidité, Invalidità, Rendita d'invalidità, Disability pension, "
            "Invalide, Invalid, Disabled",
            "spouse": "Ehegatte, Ehegattenrente, Partnerrente, Lebenspartnerrente, Witwe, Witwer, "
            "Witwenrente, Witwerrente, Scheidungsrente, Conjoint, Rente de conjoint, "
            "Rente de conjoint survivant, Rente de partenaire, Veuve, Veuf, Rente de veuve, "
            "Rente de veuf, Coniuge, Rendita per coniugi, Rendita vedovile, Vedova, Vedovo, Widow, "
            "Widower, Partner, Spouse's pension, Conjoint survivant, Conjointe survivante, "
            "Widow's pension, Widower's pension",
            "child": "Kind, Kinderrente, Waise, Waisenrente, Pensionierten-Kinderrente, "
            "Alters-Kinderrente, Invaliden-Kinderrente, Enfant, Rente d'enfant, Orphelin, "
            "Rente d'orphelin, Rente d'enfant de retraité, Rente d'enfant d'invalide, Figlio, "
            "Orfano, Rendita per figli, Rendita per orfani, Orphan, Child's pension",
        },
        "civil_status": {
            "married": "Verheiratet, Getrennt, Eingetragene Partnerschaft, Konkubinat, Marié, "
            "Mariée, Séparé, Séparée, Partenariat enregistré, Coniugato, Coniugata, Sposato, "
            "Sposata, Unione domestica registrata, Separated, Ja, Oui, Sì, Yes",
            "single": "Ledig, Geschieden, Verwitwet, Aufgelöste Partnerschaft, Célibataire, "
            "Divorcé, Divorcée, Veuf, Veuve, Celibe, Nubile, Divorziato, Divorziata, Vedovo, "
            "Vedova, Divorced, Widowed, Unmarried, Nein, Non, No",
        },
    },
)
