"""The French, German and Dutch headers and labels of a points scheme's member file."""

from tasks.ingest.parsing.vocabulary import Vocabulary

VOCABULARY = Vocabulary(
    headers={
        "status": "Statut, Situation, Statuut",
        "points": "Nombre de points, Points cumulés, Punkte, Punten",
        "points_bought": "Points acquis dans l'année, Points achetés, Points de l'année, "
        "Erworbene Punkte im Jahr, Punten van het jaar",
    },
    labels={
        "status": {
            "active": "Actives, Actif, Actifs, Cotisant, Cotisante, Cotisants, Cotisantes, Aktiv, "
            "Actief",
            "deferred": "Radié, Radiée, Radiés, Radiées, Différé, Différée, Différés, Différées, "
            "Inactif, Inactive, Inactifs, Inactives, Beitragsfrei, Slaper",
            "pensioner": "Pensioners, Retired, Retraité, Retraitée, Retraités, Retraitées, "
            "Rentner, Gepensioneerd",
            "survivor": "Survivors, Réversion, Réversions, Réversataire, Réversataires, Veuf, "
            "Veuve, Veufs, Veuves, Hinterlassene, Nabestaande",
        },
    },
)
