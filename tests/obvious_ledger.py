"""Article 24 for one member, one contribution and one year at a time. It shares no engine code."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, cached_property, lru_cache


@cache
def time(day):
    start, end = date(day.year, 1, 1), date(day.year + 1, 1, 1)
    return day.year + (day - start).days / (end - start).days


def grown(amount, since, until, rate_of, horizontal):
    """`rate_of` gives a year's annual rate."""
    if horizontal:
        return amount * (1 + rate_of(since.year)) ** (time(until) - time(since))
    return amount * _vertical(since, until, rate_of)


def anniversary(day, years):
    return day.replace(year=day.year + years, day=min(day.day, 28 if day.month == 2 else 31))


@lru_cache(maxsize=50_000)
def _vertical(since, until, rate_of):
    """Up to the last 1 January, then at that year's rate."""
    if until <= since:
        return 1
    year = (until - timedelta(1)).year
    start = max(date(year, 1, 1), since)
    return _vertical(since, start, rate_of) * (1 + rate_of(year)) ** (time(until) - time(start))


@dataclass
class ObviousLedger:
    """`plan` is the scenario's section. `salary`, `ceiling` and the rates take a year."""

    plan: object
    joined: date
    stops: date
    paid: date
    dies: bool
    salary: object
    ceiling: object
    credited: object
    employer_rate: object
    member_rate: object
    pivot: object
    born: date = None
    category: str = None
    part_time: float = 1

    @cached_property
    def admitted(self):
        """Only whole years of waiting."""
        return anniversary(self.joined, (self.plan.waiting_months or {0: 0})[0] // 12)

    def rate(self, key, day):
        """The formulas must be written from the most general to the most particular."""
        rate = getattr(self.plan, key)
        for formula in (self.plan.formulas or {}).values():
            applies = (
                formula.category in (None, self.category)
                and (formula.from_year or 0) <= day.year <= (formula.until_year or 9999)
                and day >= anniversary(self.born, formula.from_age or 0)
                and day >= anniversary(self.joined, formula.from_service or 0)
            )
            if applies and getattr(formula, key) is not None:
                rate = getattr(formula, key)
        return rate

    @cached_property
    def earning(self):
        """The function of a year that money at a tariff earns. With None, that of each year."""
        shared = self.plan.profit_sharing.total_return if self.plan.profit_sharing else {}

        @cache
        def at(tariff):
            def net(year):
                rate = max(self.credited(year) if tariff is None else tariff, shared.get(year, -1))
                return (1 + rate) * (1 - self.plan.fee_on_reserves) - 1

            return net

        return at

    @cached_property
    def tariffs(self):
        """By year, the share of its premiums that gets each tariff."""
        by_year, parts, levels = {}, {}, {}
        for due, employer, member, share in self.contributions:
            paid, covered = levels.get(due.year, (0, 0))
            levels[due.year] = paid + employer + member, covered + share
        for year, (paid, covered) in levels.items():
            level, held, tariff = paid / covered, sum(parts.values()), self.credited(year)
            if not self.plan.level_premiums:
                parts = {tariff: level}
            elif level > held:
                parts[tariff] = parts.get(tariff, 0) + level - held
            else:
                parts = {rate: part * level / held for rate, part in parts.items()}
            by_year[year] = {rate: part / level for rate, part in parts.items()}
        return by_year if self.plan.vehicle == "branch21" else {year: {None: 1} for year in levels}

    @cached_property
    def contributions(self):
        return list(self._due())

    def _due(self):
        months = 1 if self.plan.frequency == "monthly" else 12
        for month in range(12 * self.joined.year, 12 * self.stops.year + 12, months):
            start, end = (date(m // 12, m % 12 + 1, 1) for m in (month, month + months))
            due = max(start, self.admitted)
            if due < min(end, self.stops):
                share = (end - due).days / (end - start).days * months / 12
                below = min(self.salary(due.year), self.ceiling(due.year))
                above = self.salary(due.year) - below
                employer, member = (
                    self.rate(f"{payer}_rate", due) * below
                    + self.rate(f"{payer}_rate_above", due) * above
                    for payer in ("employer", "member")
                )
                worked = share * self.part_time
                yield due, worked * employer, worked * member, share

    def balances(self, day, top_ups):
        plan, frozen = self.plan, min(day, self.stops)
        horizontal = plan.method == "horizontal"
        reserves = sum(paid * _vertical(since, day, self.earning(None)) for since, paid in top_ups)
        legal = indexed = own = 0
        for due, employer, member, _ in self.contributions:
            if due <= day:
                net = (employer + member) * (1 - plan.fees - plan.risk_premium)
                for tariff, share in self.tariffs[due.year].items():
                    reserves += net * share * _vertical(due, day, self.earning(tariff))
                employer *= 1 - min(plan.fees, 0.05) - plan.risk_premium
                legal += grown(employer, due, frozen, self.employer_rate, horizontal)
                indexed += employer * self.pivot(frozen) / self.pivot(due)
                own += grown(
                    member * (1 - plan.risk_premium), due, frozen, self.member_rate, horizontal
                )
        if self.dies and day == self.paid:
            return reserves, 0, 0
        early = (frozen.year - 5, frozen.month, frozen.day) < self.joined.timetuple()[:3]
        return reserves, min(legal, indexed) if plan.five_year_rule and early else legal, own

    def years(self):
        """Balances by year, then top-ups by date and the settlement."""
        balances, top_ups = {}, []
        for year in range(self.joined.year, self.paid.year + 1):
            if (day := date(year, 1, 1)) >= self.joined:
                reserves, _, own = balances[year] = self.balances(day, top_ups)
                if own > reserves and day < self.paid:
                    top_ups.append((day, own - reserves))
        reserves, employer, own = self.balances(self.paid, top_ups)
        return balances, top_ups, 0 if self.dies else max(employer + own - reserves, 0)
