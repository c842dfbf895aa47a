"""The French, German and Dutch headers and labels of the AVS's input files."""

from tasks.ingest.parsing.vocabulary import Vocabulary

VOCABULARY = Vocabulary(
    headers={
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
    },
    labels={
        "civil_status": {
            "single": "Célibataire, Ledig, Ongehuwd",
            "married": "Marié, Mariée, Verheiratet, Gehuwd",
            "widowed": "Veuf, Veuve, Veuf/veuve, Verwitwet, Weduwe, Weduwnaar, Verweduwd",
            "divorced": "Divorcée, Divorcé, Geschieden, Gescheiden",
            "married_one_pension": "Marié avec une rente, Verheiratet mit einer Rente",
            "married_two_pensions": "Marié avec deux rentes, Verheiratet mit zwei Renten",
        },
    },
)
