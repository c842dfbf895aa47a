"""Who bears a recovery plan: by party, by generation and by age (Furrer, section 9)."""

from dataclasses import dataclass, field

import numpy as np

from schemas.metrics import Headline
from tasks.engines.arrays import Array, Figure, total
from tasks.engines.recovery.accounts import ByParty
from tasks.engines.recovery.cohorts import ENTRANTS
from tasks.engines.recovery.sharing import Sharing
from tasks.models.recovery.prepare import RecoveryJob
from tasks.models.shared.results import Collector

# The segment of each age group, by its number. A member stays in that of the first year's age.
AGE_SEGMENTS = ("age_to_34", "age_35_to_44", "age_45_to_54", "age_from_55", "entrants")


@dataclass
class Burdens:
    """Adds each year's burdens to the results, and keeps their sums since the opening."""

    out: Collector
    job: RecoveryJob
    borne: ByParty = field(default_factory=ByParty)
    moved: Figure = 0.0
    borne_by_age: Array = field(default_factory=lambda: np.zeros((1, 1)))
    salaries_by_age: Array = field(default_factory=lambda: np.zeros((1, 1)))

    @property
    def _capitals(self) -> dict[str, Figure]:
        """The opening capital of each generation that has one."""
        sheet = self.job.plan.opening
        capitals = {"actives": sheet.active_capital, "pensioners": sheet.pensioner_capital}
        return {party: capital for party, capital in capitals.items() if capital}

    def add(self, year: int, sharing: Sharing) -> None:
        """Add the burdens of a year that has closed."""
        out, burdens = self.out, sharing.burdens
        self.borne = ByParty._make(a + b for a, b in zip(self.borne, burdens, strict=True))
        for party, amount in {"all": total(burdens), **burdens._asdict()}.items():
            out.mean("burden", year, amount, party)
        for party, amount in {"all": total(self.borne), **self.borne._asdict()}.items():
            out.distribution("cumulative_burden", year, amount, party)
        for party, capital in self._capitals.items():
            out.mean("cumulative_burden_share", year, getattr(self.borne, party) / capital, party)
        if self.job.plan.dynamic:
            self.moved = self.moved + sharing.plan_transfer_to_pensioners()
            out.distribution("plan_transfer_to_pensioners", year, self.moved)
        if groups := sharing.accounts.moved.by_age:
            self._add_by_age(year, sharing.burdens_by_age(groups), groups.salaries)

    def _add_by_age(self, year: int, burdens: Array, salaries: Array) -> None:
        """Add the burdens by [age group, path], in money and as shares of salary."""
        self.borne_by_age = self.borne_by_age + burdens
        self.salaries_by_age = self.salaries_by_age + salaries
        compared = []
        for group in self.job.age_groups:
            segment, so_far = AGE_SEGMENTS[group], self.borne_by_age[group]
            self.out.mean("burden_by_age", year, burdens[group], segment)
            self.out.mean("cumulative_burden_by_age", year, so_far, segment)
            if paid := salaries[group, 0]:
                self.out.mean("burden_by_age_share", year, burdens[group] / paid, segment)
            if paid := self.salaries_by_age[group, 0]:
                self.out.mean("cumulative_burden_by_age_share", year, so_far / paid, segment)
                # Entrants are of every age, and bear only the plan's later years.
                compared += [so_far / paid] if group != ENTRANTS else []
        if len(compared) > 1:
            self.out.mean("burden_gap", year, np.ptp(compared, axis=0))

    def headlines(self, year: int) -> list[Headline]:
        """The figures that say who has paid by `year`.

        No one of them says that a plan is even: the net transfer between the generations is zero
        if a fund has no pensioners, whatever the old and the young among its actives bear.
        """
        out = self.out
        return [
            *(out.headline("cumulative_burden", year, "mean", party) for party in ByParty._fields),
            *(out.headline("cumulative_burden_share", year, "mean", p) for p in self._capitals),
            out.headline("burden_gap", year, "mean"),
            out.headline("plan_transfer_to_pensioners", year, "mean"),
        ]
