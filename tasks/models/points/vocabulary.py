"""The French, German, Dutch and Italian headers and labels of a points scheme's files."""

from tasks.ingest.parsing.vocabulary import Vocabulary

VOCABULARY = Vocabulary(
    headers={
        "status": "Statut, Situation, Statuut",
        "points": "Nombre de points, Points cumulés, Punkte, Punten",
        "points_bought": "Points acquis dans l'année, Points achetés, Points de l'année, "
        "Erworbene Punkte im Jahr, Punten van het jaar",
    },
    further={
        "status": "Stato",
        "points": "Solde de points, Anzahl Punkte, Punktestand, Aantal punten, Punti, "
        "Nb points, Opgebouwde punten, Accrued points",
        "points_bought": "Gekaufte Punkte, Gekochte punten, Punti acquistati, Punti dell'anno, "
        "Points acquis dans l'exercice, Points de l'exercice, Punten dit jaar, "
        "Points earned this year",
    },
    labels={
        "status": {
            "active": "Actives, Actif, Actifs, Cotisant, Cotisante, Cotisants, Cotisantes, Aktiv, "
            "Actief, Attivo, Attiva, Attivi",
            "deferred": "Radié, Radiée, Radiés, Radiées, Différé, Différée, Différés, Différées, "
            "Inactif, Inactive, Inactifs, Inactives, Beitragsfrei, Slaper, Differito",
            "pensioner": "Pensioners, Retired, Retraité, Retraitée, Retraités, Retraitées, "
            "Rentner, Gepensioneerd, Pensionato, Pensionata, Pensionati",
            "survivor": "Survivors, Réversion, Réversions, Réversataire, Réversataires, Veuf, "
            "Veuve, Veufs, Veuves, Hinterlassene, Nabestaande, Superstite, Superstiti",
        },
    },
)

HISTORY_VOCABULARY = Vocabulary(
    headers={
        "purchase_price": "Valeur d'achat, Valeur d'achat du point, Prix d'achat, "
        "Prix d'achat du point, Valeur d'acquisition, Salaire de référence, Kaufpreis, "
        "Aankoopprijs, Prezzo di acquisto",
        "service_value": "Valeur de service, Valeur de service du point, Valeur du point, "
        "Punktwert, Puntwaarde, Valore del punto",
        "call_rate": "Taux d'appel, Pourcentage d'appel",
        "wage_index": "Mean wage, Indice des salaires, Salaire moyen, Lohnindex, Loonindex, "
        "Indice dei salari",
    }
)
