"""Write the made-up insurer's extract of one 31 December, with a row for each contract and tariff.

python scripts/make_extract.py 2026 flows/scenarios/guarantee-year-end-extract.csv

Each member's whole life comes from a seed of their own, so the extracts of two years show the same
people: with that year's entrants, leavers, deaths, retirements and salaries. The plan is that of
flows/scenarios/guarantee-year-end.yaml. No code of the product is used.
"""

import random
import sys
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from pathlib import Path

SEED, FIRST_YEAR, ENTRANTS_A_YEAR = 24, 2008, 8
TARIFFS = {2004: 0.0325, 2013: 0.0225, 2016: 0.0075, 2024: 0.0175}
TOTAL_RETURNS = {2004: 0, 2016: 0.015, 2024: 0.02}
LEGAL_RATES = {
    "Werkgever": {2004: 0.0325, 2016: 0.0175, 2025: 0.025},
    "Werknemer": {2004: 0.0375, 2016: 0.0175, 2025: 0.025},
}
# Up to the ceiling and above it.
EMPLOYER_RATES, MEMBER_RATE = {"Bediende": (0.03, 0.08), "Kader": (0.05, 0.10)}, 0.01
CEILING_IN_2027, CEILING_GROWTH, FEES = 66_000, 0.02, 0.04
HEADER = (
    "Aansluitingsnummer;Geslacht;Geboortedatum;Aansluitingsdatum;Status;Datum uittreding;Categorie;"
    "Referteloon;Tewerkstellingspercentage;Situatiedatum;Contract;Tak;Gewaarborgde rentevoet;"
    "Wiskundige reserve;Reserve winstdeelname;WAP-garantie"
)


@dataclass
class Member:
    """One life in the plan. Premiums end on the day `stops`, and the reserves leave on `paid`."""

    number: int
    sex: str
    born: date
    joined: date
    stops: date
    paid: date
    category: str
    part_time: int
    salaries: dict


def in_force(schedule, year):
    return schedule[max(first for first in schedule if first <= year)]


def time(day):
    start = date(day.year, 1, 1)
    return day.year + (day - start) / (date(day.year + 1, 1, 1) - start)


def draw(number):
    """The member with this number. Members join in the order of their numbers."""
    dice, year = random.Random(SEED * 10_000 + number), FIRST_YEAR + (number - 1) // ENTRANTS_A_YEAR
    joined = date(year, dice.randint(1, 12), 1)
    born = date(year - dice.randint(23, 52), dice.randint(1, 11), dice.randint(2, 28))
    age = 65 + (born.year >= 1960) + (born.year >= 1964)
    stops = paid = date(born.year + age, born.month + 1, 1)
    for later in range(year + 1, paid.year):
        day, fate = date(later, dice.randint(2, 12), 1), dice.random()
        if fate < 0.002:
            stops, paid = min(stops, day), day
            break
        if fate < 0.04 and stops == paid:
            stops = day
            if dice.random() < 0.4:
                paid = day
                break
    category = "Kader" if dice.random() < 0.25 else "Bediende"
    salary = dice.uniform(*((58_000, 95_000) if category == "Kader" else (34_000, 56_000)))
    salary, salaries = salary * 1.02 ** (year - 2026), {}
    for each in range(year, stops.year + 1):
        salaries[each], salary = round(salary), salary * dice.uniform(1.015, 1.045)
    sex, part_time = dice.choice("MV"), dice.choice([100] * 6 + [80, 80, 50])
    return Member(number, sex, born, joined, stops, paid, category, part_time, salaries)


def contracts(member, year):
    """The reserves at the tariff, the profit sharing and the guarantee, by payer and tariff."""
    balances = defaultdict(lambda: [0.0, 0.0, 0.0])
    for paid_in in range(member.joined.year, year + 1):
        due, salary = max(paid_in, time(member.joined)), member.salaries.get(paid_in)
        if due >= time(member.stops):
            break
        below = min(salary, CEILING_IN_2027 * (1 + CEILING_GROWTH) ** (paid_in - 2027))
        low, high = EMPLOYER_RATES[member.category]
        share, tariff = (paid_in + 1 - due) * member.part_time / 100, in_force(TARIFFS, paid_in)
        gross = {
            "Werkgever": low * below + high * (salary - below),
            "Werknemer": MEMBER_RATE * below,
        }
        for payer, premium in gross.items():
            net = shared = premium * share * (1 - FEES)
            for each in range(paid_in, year + 1):
                shared *= (1 + max(tariff, in_force(TOTAL_RETURNS, each))) ** min(each + 1 - due, 1)
            reserves = net * (1 + tariff) ** (year + 1 - due)
            guaranteed = net if payer == "Werkgever" else premium * share
            years = min(year + 1, time(member.stops)) - due
            row = balances[payer, tariff]
            row[0] += reserves
            row[1] += max(shared - reserves, 0)
            row[2] += guaranteed * (1 + in_force(LEGAL_RATES[payer], paid_in)) ** years
    return sorted(balances.items())


def belgian(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def extract(year):
    """The text of the extract of 31 December of a year."""
    close = date(year, 12, 31)
    lines = ["# Made up: no such insurer, plan or member exists.", HEADER]
    for member in map(draw, range(1, (year + 1 - FIRST_YEAR) * ENTRANTS_A_YEAR + 1)):
        if member.paid <= close:
            continue
        active = member.stops > close
        who = [f"{member.number:04}", member.sex, f"{member.born:%d/%m/%Y}"]
        who += [f"{member.joined:%d/%m/%Y}"]
        who += ["Actief", ""] if active else ["Slaper", f"{member.stops:%d/%m/%Y}"]
        who += [member.category]
        who += [belgian(member.salaries[year]), str(member.part_time)] if active else ["", ""]
        for (payer, tariff), amounts in contracts(member, year):
            figures = map(belgian, [100 * tariff, *amounts])
            lines.append(";".join([*who, f"{close:%d/%m/%Y}", payer, "21", *figures]))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(extract(int(sys.argv[1])), "utf-8", newline="\n")
