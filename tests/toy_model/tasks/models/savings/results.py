"""The results of the `savings` model."""

from tasks.engines.savings import balances
from tasks.models.savings.metrics import METRICS
from tasks.models.savings.prepare import Account

from schemas.metrics import Headline
from schemas.run import Results
from tasks.models.execution import Execution
from tasks.models.shared.results import Collector


def compute(account: Account, execution: Execution) -> Results:
    """The balance of each year, with the last as the headline."""
    figures = Collector()
    for year, balance in zip(
        account.years, balances(account.deposits, account.interest), strict=True
    ):
        figures.value("balance", year, balance)
    return Results(figures.table(), METRICS, [Headline("balance", account.years[-1])])
