"""Small points schemes whose results are known, and ways to read those results."""

from tests.support import series

SCHEME = "purchase_price: 20, service_value: 1, expenses: 0%, interest: 2%"
HEADER = "status,sex,age,points,points_bought"
# Nobody dies before 60. After that as many die at each age, up to 100.
Q = [0] * 60 + [1 / (100 - age) for age in range(60, 100)]
WIDOWS = "survivor_pension={rate: 60%, married_share: 70%, age_gap: 3, from_age: 55}"


def ready(work, bought, paid, new, past, scheme=f"{SCHEME}, reserves: 0"):
    valuation = f"points_bought: {bought}, points_in_payment: {paid}, new_liabilities: {new}"
    text = f"model: points\nyear: 2026\nscheme: {{{scheme}}}\n"
    return work.write("s.yaml", f"{text}valuation: {{{valuation}, past_liabilities: {past}}}")


def valued(work, rows, header=HEADER):
    work.write("q.csv", "\n".join(["age,qx", *(f"{age},{q}" for age, q in enumerate(Q))]))
    work.write("members.csv", "\n".join([header, *rows]))
    return work.write(
        "s.yaml",
        f"model: points\nyear: 2026\nscheme: {{{SCHEME}, reserves: 0, retirement_age: 60}}\n"
        "members: members.csv\nmortality: q.csv",
    )


def stationary(work, growth=0.0):
    """Each generation buys a point a year from 20 to 59, and is `growth` larger than the last."""
    rows = []
    for age in range(20, 100):
        size = (1 + growth) ** -age * min((100 - age) / 40, 1)
        active = f"active,m,{age},{size * (age - 20):.15f},{size:.15f}"
        rows.append(active if age < 60 else f"pensioner,m,{age},{size * 40:.15f},")
    return valued(work, rows)


def course(rule, growth=0, until=2125):
    return f"projection={{until: {until}, entry_age: 20, entrant_growth: {growth}, rule: {rule}}}"


def one(results, metric, segment="all"):
    return series(results, metric, segment)[2026]


def values(results, metric, statistic="value"):
    return list(series(results, metric, statistic=statistic).values())
