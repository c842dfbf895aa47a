"""The French, German, Dutch and Italian headers and labels of a Belgian plan's files."""

from tasks.ingest.parsing.vocabulary import Vocabulary

# How each language says whose an amount is, after the amount's name.
_WHOSE = {
    "employer": ("employer", "patronale, patronales, employeur", "werkgever, werkgeversbijdragen"),
    "member": (
        "member, employee",
        "personnelle, personnelles, travailleur",
        "werknemer, werknemersbijdragen, persoonlijke bijdragen",
    ),
}


def _by_payer(column: str, *, english: str, french: str, dutch: str) -> dict[str, str]:
    """The headers of an extract's amount, and those of the employer's and the member's part."""
    languages = (english, french, dutch)
    return {column: ", ".join(languages)} | {
        f"{payer}_{column}": ", ".join(
            f"{name} {word}"
            for names, words in zip(languages, whose, strict=True)
            for name in names.split(", ")
            for word in words.split(", ")
        )
        for payer, whose in _WHOSE.items()
    }


VOCABULARY = Vocabulary(
    headers={
        "affiliation_date": "Date of affiliation, Entry date, Date d'affiliation, "
        "Date affiliation, Affiliation, Date d'entrée, Date d'adhésion, Eintrittsdatum, Eintritt, "
        "Beitrittsdatum, Aansluitingsdatum, Datum aansluiting, Datum van aansluiting, "
        "Toetredingsdatum",
        "salary_date": "Date du salaire, Date de salaire, Date salaire, Date de la rémunération, "
        "Lohndatum, Gehaltsdatum, Loondatum, Salarisdatum, Datum loon, Datum salaris",
        "exit_date": "Date of exit, Leaving date, Date de sortie, Date sortie, Date de départ, "
        "Austrittsdatum, Austritt, Uittredingsdatum, Datum uittreding, Datum van uittreding, "
        "Datum uit dienst",
        "exit_type": "Exit reason, Type de sortie, Motif de sortie, Motif de départ, "
        "Austrittsgrund, Austrittsart, Reden uittreding, Reden van uittreding, Type uittreding, "
        "Uittredingsreden",
        "employer": "Employer contribution, Employeur, Cotisation patronale, "
        "Contribution patronale, Cotisation employeur, Part patronale, Arbeitgeber, "
        "Arbeitgeberbeitrag, Werkgever, Werkgeversbijdrage, Patronale bijdrage",
        "member": "Member contribution, Employee contribution, Travailleur, "
        "Cotisation personnelle, Contribution personnelle, Cotisation salariale, Part personnelle, "
        "Arbeitnehmer, Arbeitnehmerbeitrag, Werknemer, Werknemersbijdrage, Persoonlijke bijdrage",
        "employer_risk": "Prime de risque patronale, Risque employeur, Risikobeitrag Arbeitgeber, "
        "Risicopremie werkgever",
        "member_risk": "Prime de risque personnelle, Risque travailleur, "
        "Risikobeitrag Arbeitnehmer, Risicopremie werknemer",
        "account": "Compte, Konto, Rekening",
        "hire_date": "Date of hire, Hiring date, Date d'entrée en service, Entrée en service, "
        "Date d'engagement, Date d'embauche, Datum in dienst, In dienst, Datum indiensttreding, "
        "Indiensttreding, Indiensttredingsdatum",
        "category": "Catégorie, Catégorie de personnel, Categorie, Personeelscategorie, Kategorie",
        "part_time": "Part-time percentage, Part-time rate, Employment rate, FTE, ETP, VTE, "
        "Taux d'occupation, Pourcentage d'occupation, Fraction d'occupation, Taux d'activité, "
        "Tewerkstellingspercentage, Tewerkstellingsgraad, Tewerkstellingsbreuk, "
        "Percentage tewerkstelling, Deeltijdpercentage, Beschäftigungsgrad",
        "status": "Statut, Statut de l'affilié, Situation, Toestand, Status aansluiting",
        "payer": "Contract, Contract type, Contrat, Type de contrat, Type contract, Soort contract",
        "branch": "Branche, Tak",
        "tariff": "Guaranteed rate, Tarif, Taux garanti, Taux d'intérêt garanti, Taux technique, "
        "Tarief, Rentevoet, Gewaarborgde rentevoet, Gegarandeerde rentevoet, Technische rentevoet",
        "paid_up": "Paid-up capital, Prestations acquises, Capital réduit, Valeur de réduction, "
        "Verworven prestatie, Verworven prestaties, Reductiewaarde, Gereduceerd kapitaal",
        **_by_payer(
            "reserves",
            english="Mathematical reserve, Vested reserves, Accrued reserves",
            french="Réserves, Réserves acquises, Réserve mathématique",
            dutch="Reserve, Wiskundige reserve, Verworven reserve, Opgebouwde reserve",
        ),
        **_by_payer(
            "profit_sharing",
            english="Profit sharing reserve",
            french="Participation bénéficiaire, Réserve de participation bénéficiaire, PB, "
            "Réserve PB",
            dutch="Winstdeelname, Reserve winstdeelname, Winstdeling, Reserve winstdeling, "
            "Reserve WD",
        ),
        **_by_payer(
            "guarantee",
            english="Legal guarantee, Minimum guarantee, Statutory minimum guarantee",
            french="Garantie, Garantie LPC, Garantie légale, Garantie article 24, Minimum LPC, "
            "Garantie de rendement",
            dutch="WAP-garantie, WAP-waarborg, WAP-minimum, Wettelijke rendementsgarantie, "
            "Rendementsgarantie",
        ),
    },
    further={
        "affiliation_date": "Plan entry date, Date joined plan, Date joined scheme, Joining date, "
        "Date joined, Membership date, Enrolment date, Date d'entrée au plan, "
        "Date d'affiliation au plan, Date d'entrée dans le régime, Début d'affiliation, "
        "Affilié le, Affilié depuis, Eintritt Plan, Planeintritt, Eintritt PK, "
        "Eintritt Pensionskasse, Eintrittsdatum Plan, Eintritt in den Plan, Versicherungsbeginn, "
        "Beitritt, Aansluiting, Aangesloten op, Aangesloten sinds, Aansluitingsdatum plan, "
        "Datum toetreding, Datum aansluiting plan, Data di affiliazione, Data di adesione, "
        "Data di iscrizione, Data di entrata, Data di ingresso, Data di entrata nel piano, "
        "Scheme join date, Dt affiliation, Eintritt Vorsorge",
        "salary_date": "Salary effective date, Date d'effet du salaire, Date de situation, "
        "Datum Lohn, Lohn gültig ab, Stichtag, Situatiedatum, Ingangsdatum loon, Data del salario, "
        "Data dello stipendio, Data della retribuzione, Dt salaire, Peildatum, Date de calcul, "
        "Berekeningsdatum, Valuation date",
        "exit_date": "Termination date, Date of leaving, Date left, Date de sortie du plan, "
        "Sorti le, Uitdienstdatum, Datum uitdiensttreding, Uitstapdatum, Data di uscita, "
        "Data di cessazione",
        "exit_type": "Reason for leaving, Leaving reason, Termination reason, Raison de sortie, "
        "Raison du départ, Cause de sortie, Code de sortie, Grund Austritt, Reden uit dienst, "
        "Reden uitdiensttreding, Reden vertrek, Motivo di uscita, Motivo della cessazione, "
        "Tipo di uscita, Reason left, Type left",
        "employer": "Prime patronale, Prime employeur, Allocation patronale, Part employeur, "
        "Beitrag Arbeitgeber, Arbeitgeberbeiträge, AG-Beitrag, Bijdrage werkgever, "
        "Werkgeversbijdragen, Werkgeverspremie, Premie werkgever, Datore di lavoro, "
        "Contributo datore di lavoro, Contributi datore di lavoro, Contributo azienda, "
        "Quote-part employeur, Patronale premie, Premie WG, Bijdrage WG, ER contribution",
        "member": "Employee, Prime personnelle, Cotisation travailleur, Cotisation salarié, "
        "Part salariale, Beitrag Arbeitnehmer, Arbeitnehmerbeiträge, AN-Beitrag, "
        "Bijdrage werknemer, Werknemersbijdragen, Werknemerspremie, Premie werknemer, "
        "Eigen bijdrage, Lavoratore, Dipendente, Contributo lavoratore, Contributi lavoratore, "
        "Contributo dipendente, Quote-part travailleur, Persoonlijke premie, Premie WN, "
        "Bijdrage WN, EE contribution",
        "employer_risk": "Premio di rischio datore di lavoro",
        "member_risk": "Premio di rischio lavoratore",
        "account": "Conto",
        "salary": "Reference salary, Salaire de référence, Rémunération de référence, "
        "Referteloon, Referentieloon, Refertesalaris",
        "tariff": "Guaranteed interest rate, Intrestvoet, Interestvoet",
        "part_time": "Tewerkstelling %, Occupation %, Part-time %",
    },
    qualifiers={
        "affiliation_date": "plan pensioenplan pensioenstelsel pension régime scheme fonds fund PK "
        "Pensionskasse Vorsorgeplan piano fondo pensione"
    },
    stems={
        "affiliation_date": "affili, adhés, adesion, iscrizion, aansluit, toetred, beitritt, "
        "join, plan, piano, régime, scheme, kasse, PK, fonds, vorsorge, fondo, cassa",
        "exit_date": "sortie, exit, leav, austritt, uittred, uit dienst, uscita",
        "employer": "patronal, employeur, employer, arbeitgeber, werkgever, datore",
        "member": "personnelle, travailleur, employee, arbeitnehmer, werknemer, lavoratore",
        "profit_sharing": "participation, part. bénéf, dont PB, winst, profit",
    },
    labels={
        "exit_type": {
            "retirement": "Retired, Retraite, Pension, Mise à la retraite, Pensionierung, "
            "Pensioen, Pensionering, Retraité, Retraitée, Pensionné, Pensionnée, "
            "Départ à la retraite, Départ en retraite, Pension légale, Pension anticipée, "
            "Retraite anticipée, Early retirement, Ruhestand, Altersrücktritt, Pensioniert, "
            "Frühpensionierung, Gepensioneerd, Vervroegd pensioen, Wettelijk pensioen, "
            "Pensione, Pensionamento",
            "transfer": "Transferred, Transfert, Übertragung, Überweisung, Overdracht, "
            "Transfert des réserves, Trasferimento",
            "dormant": "Deferred, Dormante, Beitragsfrei, Ruhend, Slaper, Slapend, Differito",
            "death": "Deceased, Décès, Décédé, Décédée, Tod, Todesfall, Overlijden, Overleden, "
            "Died, Verstorben, Decesso, Morte, Deceduto, Deceduta",
        },
        "status": {
            "active": "Actif, En service, Actief, Actieve, In dienst, Affilié actif",
            "dormant": "Deferred, Paid-up, Dormante, Passif, Réduit, Sorti, Slaper, Slapend, "
            "Passief, Gereduceerd, Premievrij, Uitgetreden, Uit dienst",
            "retirement": "Retired, Retraité, Pensionné, Gepensioneerd",
            "transfer": "Transferred, Transféré, Overgedragen",
            "death": "Deceased, Décédé, Décédée, Overleden",
        },
        "payer": {
            "employer": "Employeur, Patronal, Patronale, Allocation, Werkgever, Patronaal, "
            "Werkgeverscontract, Werkgeversbijdrage, Toelage, Contrat patronal, Contrat employeur",
            "member": "Employee, Affilié, Travailleur, Personnel, Personnelle, Werknemer, "
            "Persoonlijk, Werknemerscontract, Werknemersbijdrage, Contrat personnel, "
            "Contrat travailleur",
        },
        "branch": {"branch21": "21, Branche 21, Tak 21", "branch23": "23, Branche 23, Tak 23"},
        "account": {
            "reserves": "Reserve, Reserven, Guthaben, Riserve, Riserva",
            "employer": "Employeur, Patronal, Patronale, Arbeitgeber, Werkgever, Datore di lavoro",
            "member": "Employee, Affilié, Travailleur, Personnel, Personnelle, Arbeitnehmer, "
            "Werknemer, Lavoratore, Dipendente",
        },
    },
    # Payroll knows why someone left, but not what became of the reserves. They stay in the plan
    # unless the member asks for a transfer.
    assumed={
        "exit_type": {
            "dormant": "Resignation, Resigned, Dismissal, Dismissed, Redundancy, Termination, "
            "End of contract, Mutual agreement, Left, Démission, Licenciement, Fin de contrat, "
            "Fin de CDD, Rupture conventionnelle, Commun accord, Rupture de commun accord, "
            "Licenciement économique, Faute grave, Motif grave, Départ, Sortie, Kündigung, "
            "Eigenkündigung, Kündigung Arbeitnehmer, Kündigung Arbeitgeber, Entlassung, "
            "Vertragsende, Aufhebungsvertrag, Stellenwechsel, Austritt, Ontslag, Ontslagname, "
            "Ontslagen, Vrijwillig ontslag, Ontslag door werkgever, Ontslag door werknemer, "
            "Opzegging, Einde contract, Onderling akkoord, Uit dienst, Dimissioni, Licenziamento, "
            "Fine contratto, Risoluzione consensuale",
        },
    },
)
