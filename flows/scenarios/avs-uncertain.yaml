name: avs-uncertain
description: Today's law, with wages, prices and returns drawn on their fitted dynamics.
extends: avs-current-law
prices: 2025
years: {last: 2050}
simulation: {paths: 5000, seed: 1}
