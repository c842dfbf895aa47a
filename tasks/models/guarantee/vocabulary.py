"""The French, German and Dutch headers and labels of a Belgian plan's files."""

from tasks.ingest.parsing.vocabulary import Vocabulary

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
    },
    labels={
        "exit_type": {
            "retirement": "Retired, Retraite, Pension, Mise à la retraite, Pensionierung, "
            "Pensioen, Pensionering",
            "transfer": "Transferred, Transfert, Übertragung, Überweisung, Overdracht",
            "dormant": "Deferred, Dormante, Beitragsfrei, Ruhend, Slaper, Slapend",
            "death": "Deceased, Décès, Décédé, Décédée, Tod, Todesfall, Overlijden, Overleden",
        },
        "account": {
            "reserves": "Reserve, Reserven, Guthaben",
            "employer": "Employeur, Patronal, Patronale, Arbeitgeber, Werkgever",
            "member": "Employee, Affilié, Travailleur, Personnel, Personnelle, Arbeitnehmer, "
            "Werknemer",
        },
    },
)
