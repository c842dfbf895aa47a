"""The runs that `explain` makes: one for each mixture of two runs' causes."""

from collections.abc import Callable, Iterator, Sequence

import polars as pl

from schemas.errors import InputError
from schemas.metrics import Headline
from schemas.notes import Kind, Note, note
from schemas.run import Results
from schemas.scenarios.base import Scenario
from tasks.analysis import shapley
from tasks.analysis.causes import Causes
from tasks.analysis.lookup import Figure, find
from tasks.analysis.parts import Estimate
from tasks.analysis.replay import StoredInputs, replay
from tasks.analysis.shapley import Mixture
from tasks.engines.monte_carlo import Progress


def find_alike(results: pl.DataFrame, row: Headline, prefix: str = "") -> Figure:
    """A figure of some results, where a deterministic value and a simulated mean are alike."""
    held = results.filter(metric=row.metric, segment=row.segment, year=row.year)["statistic"]
    swaps = row.statistic in ("value", "mean") and row.statistic not in held
    statistic = None if swaps else row.statistic
    return find(results, row.metric, row.year, statistic, row.segment, prefix)


class Trial:
    """A scenario that is computed again on stored inputs. Raises InputError if it cannot run."""

    def __init__(self, scenario: Scenario, tables: StoredInputs) -> None:
        # Estimates refer to the trial by this, so that its results need not be kept.
        self._identity = object()
        self.tables = tables
        self.results: Results = replay(scenario, tables, lambda _: None)
        self.scenario = self.results.solved or scenario

    def estimate(self, row: Headline) -> Estimate:
        """One of the figures, with its noise. Raises InputError if the results lack it."""
        figure = find_alike(self.results.table, row)
        noise = figure.noise(self.scenario.seed)
        return Estimate(figure.value, {(self._identity, figure.row): (1, noise)})


class Trials:
    """The mixtures' figures, each of which is computed once.

    `base` has the causes that every mixture needs to give the figure at all. With `in_order` the
    causes are applied one after the other, and otherwise in every order if they are few.
    """

    def __init__(
        self, causes: Causes, row: Headline, progress: Progress, *, in_order: bool
    ) -> None:
        self._causes, self._row, self._progress, self._in_order = causes, row, progress, in_order
        self._singles = [frozenset({number}) for number in range(len(causes.listed))]
        self._estimates: dict[Mixture, Estimate] = {}
        self._faults: dict[Mixture, str] = {}
        self._blamed: list[Mixture] = []
        self.base: Mixture = frozenset()
        self.borrowed: set[str] = set()

    def run(self, mixture: Mixture) -> Trial:
        """Run a mixture, and keep its figure. Raises InputError if it does not give that."""
        scenario = self._causes.scenario(mixture)
        trial = Trial(scenario, self._causes.tables(mixture, scenario))
        self._estimates[mixture] = trial.estimate(self._row)
        self.borrowed.update(trial.tables.borrowed)
        return trial

    def estimate(self, mixture: Mixture) -> Estimate:
        """The figure in a mixture. Raises InputError if that cannot run."""
        if (whole := self.base | mixture) not in self._estimates:
            self.run(whole)
        return self._estimates[whole]

    def start(self) -> Trial | None:
        """The run with no cause applied or, if there is none, None after finding a `base`."""
        try:
            return self.run(frozenset())
        except InputError as error:
            self._faults[frozenset()] = str(error).splitlines()[0]
        self.base = shapley.mended(self._singles, frozenset(), self._passes(self.estimate))
        return None

    def effects(self) -> list[tuple[Mixture, Estimate]]:
        """Each cause with its effect, or each group of causes that cannot be applied apart."""
        groups = self._grouped()
        return [
            (group, Estimate.weighted((w, self.estimate(m)) for m, w in weights.items()))
            for group, weights in zip(groups, shapley.weights(groups, self._in_order), strict=True)
        ]

    def notes(self, groups: Sequence[Mixture]) -> Iterator[Note]:
        """Yield notes on how the split was made."""
        if self.base:
            yield note(
                Kind.LIMIT,
                "causes_go_with_the_date",
                None,
                "{causes} cannot be set apart from the later date, since without that change "
                "there is no figure ({fault}).",
                causes=self.names(self.base),
                fault=self._faults[frozenset()],
            )
        for group in groups:
            if blamed := next((each for each in self._blamed if each <= group), None):
                yield note(
                    Kind.LIMIT,
                    "causes_joined",
                    None,
                    "{causes} count as one cause, since changing only {blamed} cannot run "
                    "({fault}).",
                    causes=self.names(group),
                    blamed=self.names(blamed),
                    fault=self._faults[self.base | blamed],
                )
        if self.borrowed:
            yield note(
                Kind.ASSUMPTION,
                "built_in_borrowed",
                None,
                "Today's built-in {names} is used where the runs kept none.",
                names=", ".join(sorted(self.borrowed)),
            )

    def names(self, mixture: Mixture) -> str:
        """The names of a mixture's causes, joined by ' + '."""
        return " + ".join(self._causes.listed[number].name for number in sorted(mixture))

    def _grouped(self) -> list[Mixture]:
        """The causes, joined until every mixture that the split needs gives the figure."""
        groups = [each for each in self._singles if not each <= self.base]
        valid = self._passes(lambda mixture: self._causes.scenario(self.base | mixture))
        runs = self._passes(self.estimate)
        while True:
            needed, works = shapley.mixtures(groups, self._in_order), valid
            # Validation costs nothing, so it goes first.
            failed = next((each for each in (*groups, *needed) if not valid(each)), None)
            if failed is None:
                failed, works = self._first_failing(needed, runs), runs
            if failed is None:
                return groups
            groups, blamed = shapley.joined(groups, failed, works)
            self._blamed.append(blamed)

    def _first_failing(
        self, needed: Sequence[Mixture], runs: Callable[[Mixture], bool]
    ) -> Mixture | None:
        """The first of the needed mixtures that cannot run, if any."""
        for done, mixture in enumerate(needed):
            self._progress(done / len(needed))
            if not runs(mixture):
                return mixture
        return None

    def _passes(self, step: Callable[[Mixture], object]) -> Callable[[Mixture], bool]:
        """A test of whether a step works on a mixture, which records why it does not."""

        def passes(mixture: Mixture) -> bool:
            if (whole := self.base | mixture) not in self._faults:
                try:
                    step(mixture)
                except InputError as error:
                    self._faults[whole] = str(error).splitlines()[0]
            return whole not in self._faults

        return passes
