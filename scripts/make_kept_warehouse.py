"""Make the small warehouse that tests keep, so that later releases show they can open it.

    python scripts/make_kept_warehouse.py

It runs the scenarios of `init`, cut short. Run it once for each format: an archive that has been
released is never made again.
"""

import json
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from flows.cli import workspace
from flows.orchestration import batch
from tasks import steps
from tasks.analysis.variant import validated
from warehouse import layout

ARCHIVE = Path(__file__).parents[1] / f"tests/warehouse/format-{layout.FORMAT}.zip"
SHORTER = {
    "my-avs": ["years.last=2026"],
    "my-guarantee": ["career.years=5", "simulation.paths=100"],
    "my-plan": ["years.first=2026"],
    "my-population": ["years.last=2026"],
}
SOLVED = """\
extends: my-legal-rate.yaml
solve: {for: legal_rate.share, between: [50%, 100%], metric: unrounded_rate, year: 2027, equals: 3%}
"""


def land_all(study: Path, root: Path) -> None:
    def elsewhere(text: str) -> str:
        return text.replace(str(study), "/study").replace(str(batch.SHIPPED), "/shipped")

    def without_paths(step, name, *arguments):
        """Runs keep the paths of their files, and the archive should hold none of this machine."""
        if step is not steps.land:
            return step(*arguments)
        checked, results, *rest = arguments
        resolved = json.dumps((results.solved or checked.scenario).resolved())
        scenario = validated(json.loads(elsewhere(resolved)), name)
        inputs = {key: replace(i, origin=elsewhere(i.origin)) for key, i in checked.inputs.items()}
        results = replace(results, warnings=list(map(elsewhere, results.warnings)), solved=None)
        return step(replace(checked, scenario=scenario, inputs=inputs), results, *rest)

    for file in sorted(study.glob("scenarios/*.yaml")):
        plan = batch.plan([str(file)], SHORTER.get(file.stem, []))
        for _, outcome in batch.Runner(root, batch.Observer(), without_paths).run(plan):
            if isinstance(outcome, Exception):
                raise outcome


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study, root = (Path(folder).resolve() / name for name in ("study", "data"))
        workspace.create(study)
        members = study / "inputs/members.csv"
        members.write_bytes(b"".join(members.read_bytes().splitlines(keepends=True)[:12]))
        (study / "scenarios/solved.yaml").write_text(SOLVED)
        land_all(study, root)
        # The views file holds absolute paths, and is made again on opening.
        files = [root / layout.MARKER, *sorted((root / layout.RUNS).rglob("*.*"))]
        with zipfile.ZipFile(ARCHIVE, "x", zipfile.ZIP_DEFLATED) as archive:
            for file in files:
                archive.write(file, file.relative_to(root))
    print(f"{ARCHIVE}: {ARCHIVE.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
