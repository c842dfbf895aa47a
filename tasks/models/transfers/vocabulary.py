"""The French, German, Dutch and Italian headers of a Swiss fund's files."""

from tasks.ingest.parsing.vocabulary import Vocabulary

VOCABULARY = Vocabulary(
    headers={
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
        "longevity_provision_end": "Provision de longévité à la fin, "
        "Rückstellung Langlebigkeit Ende",
        "bases_provision_start": "Provision pour bases au début, Rückstellung Grundlagen Anfang",
        "bases_provision_end": "Provision pour bases à la fin, Rückstellung Grundlagen Ende",
        "pensioner_revaluation": "Réévaluation des rentes, Coût du changement de bases, "
        "Neubewertung Rentner, Neubewertung Vorsorgekapital Rentner, Kosten Grundlagenwechsel, "
        "Rivalutazione delle rendite",
        "savings_credit_rate": "Taux de bonification, Bonification de vieillesse, Altersgutschrift",
        "savings_contribution_rate": "Cotisation d'épargne, Sparbeitrag, Spaarbijdrage",
        "risk_contribution_rate": "Cotisation de risque, Risikobeitrag, Risicobijdrage",
        "capital": "Avoir de vieillesse, Kapital, Altersguthaben, Alterskapital, Kapitaal",
        "pension": "Rente, Rente annuelle, Jahresrente, Altersrente, Pensioen, Jaarrente",
    },
    further={
        "year": "Closing date, Date de clôture, Clôture, Bilanzstichtag, Stichtag, Abschlussdatum, "
        "Balansdatum, Afsluitdatum, Data di chiusura",
        "assets": "Patrimonio, Patrimonio di previdenza, Verfügbares Vorsorgevermögen, "
        "Fortune disponible, Fortune de prévoyance disponible",
        "active_capital": "Capitale di previdenza degli attivi, "
        "Vorsorgekapital der aktiven Versicherten, Capital de prévoyance des assurés actifs",
        "pensioner_capital": "Capitale di previdenza dei pensionati, "
        "Vorsorgekapital Rentenbezüger, Vorsorgekapital Rentenbeziehende, "
        "Capital de prévoyance des bénéficiaires de rentes",
        "mandatory_capital": "Avere di vecchiaia LPP",
        "mandatory_rate": "Tasso accreditato LPP",
        "credited_rate": "Tasso accreditato, Verzinsung Altersguthaben, Intérêt crédité",
        "wage_growth": "Crescita dei salari, Évolution des salaires",
        "inflation": "Inflazione, Rincaro",
        "indexation": "Indicizzazione, Adeguamento delle rendite, Rentenerhöhung, "
        "Adaptation des rentes",
        "retiring_capital": "Capitale convertito in rendita",
        "conversion_rate": "Aliquota di conversione, Tasso di conversione",
        "actuarial_conversion_rate": "Aliquota di conversione attuariale",
        "savings_credits": "Accrediti di vecchiaia",
        "savings_contributions": "Contributi di risparmio",
        "risk_contributions": "Contributi di rischio",
        "risk_costs": "Costi di rischio, Risikoaufwand",
        "admin_costs": "Spese di amministrazione, Costi amministrativi, Verwaltungsaufwand, "
        "Frais administratifs",
        "longevity_provision_start": "Accantonamento longevità inizio",
        "longevity_provision_end": "Accantonamento longevità fine",
        "bases_provision_start": "Accantonamento basi inizio",
        "bases_provision_end": "Accantonamento basi fine",
        "savings_credit_rate": "Accredito di vecchiaia",
        "savings_contribution_rate": "Contributo di risparmio",
        "risk_contribution_rate": "Contributo di rischio",
        "capital": "Capitale, Avere di vecchiaia",
        "pension": "Rendita",
    },
    stems={"capital": "capital, kapita, guthaben, avoir, avere"},
)
