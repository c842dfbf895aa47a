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


@lru_cache(maxsize=5000)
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

    @cached_property
    def contributions(self):
        return list(self._due())

    def _due(self):
        plan, months = self.plan, 1 if self.plan.frequency == "monthly" else 12
        for month in range(12 * self.joined.year, 12 * self.stops.year + 12, months):
            start, end = (date(m // 12, m % 12 + 1, 1) for m in (month, month + months))
            due = max(start, self.joined)
            if due < min(end, self.stops):
                share = (end - due).days / (end - start).days * months / 12
                below = min(self.salary(due.year), self.ceiling(due.year))
                above = self.salary(due.year) - below
                employer = plan.employer_rate * below + plan.employer_rate_above * above
                yield (
                    due,
                    share * employer,
                    share * (plan.member_rate * below + plan.member_rate_above * above),
                )

    def balances(self, day, top_ups):
        plan, frozen = self.plan, min(day, self.stops)
        horizontal = plan.method == "horizontal"
        reserves = sum(grown(paid, since, day, self.credited, False) for since, paid in top_ups)
        legal = indexed = own = 0
        for due, employer, member in self.contributions:
            if due <= day:
                net = (employer + member) * (1 - plan.fees - plan.risk_premium)
                reserves += grown(net, due, day, self.credited, plan.vehicle == "branch21")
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
