"""PC-Axis files for tests, among them a made-up scenario cube under OFS's labels."""

from typing import NamedTuple

import numpy as np


def px(dimensions, values, head='CHARSET="ANSI";\nCODEPAGE="iso-8859-15";\nLANGUAGE="de";\n'):
    """The bytes of a PC-Axis file with these dimensions and values."""

    def quoted(labels):
        return ",\n".join(f'"{label}"' for label in labels)

    *stub, heading = dimensions
    lines = [f"{head}STUB={quoted(stub)};", f'HEADING="{heading}";']
    lines += [f'VALUES("{name}")={quoted(labels)};' for name, labels in dimensions.items()]
    return "\n".join([*lines, "DATA=", " ".join(map(str, values)) + ";", ""])


class Labels(NamedTuple):
    """The labels of OFS's scenario cube in one language."""

    dimensions: list
    scenarios: list
    nationalities: list
    sexes: list
    ages: list
    measures: list


GERMAN = Labels(
    [
        "Szenario-Variante",
        "Staatsangehörigkeit (Kategorie)",
        "Geschlecht",
        "Alter",
        "Jahr",
        "Beobachtungseinheit",
    ],
    ["Referenzszenario A-00-2025", "'hohes' Szenario B-00-2025"],
    ["Staatsangehörigkeit - Total", "Schweiz", "Ausland EWR", "Ausland Nicht-EWR"],
    ["Geschlecht - Total", "Mann", "Frau"],
    ["Alter - Total", "0 Jahre", "1 Jahr", *(f"{age} Jahre" for age in range(2, 121))],
    [
        "Bevölkerungsstand am 1. Januar",
        "Lebendgeburten",
        "Todesfälle",
        "Einwanderungen",
        "Auswanderungen",
        "Erwerb des Schweizer Bürgerrechts",
        "Bevölkerungsstand am 31. Dezember",
    ],
)
FRENCH = Labels(
    ["Scénario-variante", "Nationalité (catégorie)", "Sexe", "Âge", "Année", "Unité d'observation"],
    ["Scénario de référence A-00-2025", "Scénario B-00-2025 'haut'"],
    ["Nationalité - total", "Suisse", "Etranger EEE", "Etranger non-EEE"],
    ["Sexe - total", "Homme", "Femme"],
    ["Âge - total", "0 an", "1 an", *(f"{age} ans" for age in range(2, 121))],
    [
        "Population au 1er janvier",
        "Naissances vivantes",
        "Décès",
        "Immigrations",
        "Émigrations",
        "Acquisitions de la nationalité suisse",
        "Population au 31 décembre",
    ],
)
YEARS = [2025, 2026, 2027]
OPENING, BIRTHS, DEATHS, IMMIGRATION, EMIGRATION, NATURALISED, CLOSING = range(7)


def scenario_figures():
    """Persons by [scenario, nationality, sex, age, year, measure], each axis' total first."""
    random = np.random.default_rng(7)
    cube = np.zeros((2, 3, 2, 121, len(YEARS), 7), int)
    stock = np.broadcast_to(np.where(np.arange(121) < 105, 400, 0), (2, 3, 2, 121))
    for year in range(len(YEARS)):
        now = cube[:, :, :, :, year]
        now[..., 1:, OPENING] = stock[..., :-1]
        now[..., 0, BIRTHS] = random.integers(350, 450, (2, 3, 2))
        for flow in (DEATHS, IMMIGRATION, EMIGRATION):
            now[..., :105, flow] = random.integers(0, 30, (2, 3, 2, 105))
        now[:, 1:, :, :105, NATURALISED] = -random.integers(0, 20, (2, 2, 2, 105))
        now[:, 0, ..., NATURALISED] = -now[:, 1:, ..., NATURALISED].sum(axis=1)
        stock = now[..., CLOSING] = now[..., :CLOSING] @ [1, 1, -1, 1, -1, 1]
    for axis in (1, 2, 3):
        cube = np.concatenate([cube.sum(axis=axis, keepdims=True), cube], axis=axis)
    return cube


def scenario_cube(figures, labels=GERMAN, nationalities=(0, 1, 2, 3), measures=range(7)):
    """The PC-Axis file of these figures, with some of the nationalities and measures."""
    chosen = figures[:, list(nationalities)][..., list(measures)]
    axes = [
        labels.scenarios,
        [labels.nationalities[n] for n in nationalities],
        labels.sexes,
        labels.ages,
        YEARS,
        [labels.measures[n] for n in measures],
    ]
    return px(dict(zip(labels.dimensions, axes, strict=True)), chosen.ravel()).encode("iso-8859-15")
