from flows import batch


def test_the_demo_runs_every_shipped_scenario(work):
    reply = work.command("demo", "--direct")
    assert reply.status == 0
    readme = (batch.SHIPPED.parents[1] / "README.md").read_text("utf-8")
    shown = readme.split("```text\n")[1].split("```")[0].splitlines()
    assert shown
    assert [line for line in shown if line.split("(run")[0] not in str(reply)] == []
    landed = {name for (name,) in work.sql("SELECT scenario FROM runs")}
    assert landed == {item.name for item in batch.plan([str(batch.SHIPPED)])}
    assert sum(name.startswith("guarantee") for name in landed) == 8
