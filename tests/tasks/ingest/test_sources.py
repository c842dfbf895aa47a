"""Which fetched files supersede the built-in tables of a run."""

from tasks.ingest.publishers.yield_tables import YIELDS
from tasks.ingest.sources import Source, Successor, built_in, superseding_files


def test_a_built_in_table_is_superseded_if_it_was_read_and_nothing_took_its_place(tmp_path):
    successor = Successor("inputs/new.csv", unless=("own",))
    sources = {
        "shipped": built_in(__file__, "old.csv", YIELDS, superseded_by=successor),
        "own": Source(tmp_path / "own.csv", YIELDS),
    }
    assert superseding_files(sources, ["shipped"]) == {"inputs/new.csv"}
    assert superseding_files(sources, ["shipped", "own"]) == set()
    assert superseding_files(sources, []) == set()
