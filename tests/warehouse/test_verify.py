import shutil

import pytest

RATE = "belgian-legal-rate"


@pytest.fixture
def folder(work):
    work.run(RATE)
    [folder] = work.folder.glob("pensionflow-data/runs/2*")
    return folder


def faults(work):
    reply = work.command("verify", "--format", "csv")
    assert reply.status == 1
    return [tuple(line.split(",")) for line in reply.out.splitlines()[1:]]


def test_a_sound_warehouse_passes(work, folder):
    assert work.command("verify") == (0, "1 run checked, and no file has changed.\n", "")
    assert work.json("verify") == []


def test_missing_extra_and_changed_files_are_named(work, folder):
    work.run(RATE)
    data = bytearray((folder / "results.parquet").read_bytes())
    data[100] ^= 1
    (folder / "results.parquet").write_bytes(data)
    (folder / "inputs/legal_rate.yields.parquet").unlink()
    (folder / "avs_pensions.parquet").write_bytes(b"")
    assert faults(work) == [
        (folder.name, "avs_pensions.parquet", "extra"),
        (folder.name, "inputs/legal_rate.yields.parquet", "missing"),
        (folder.name, "results.parquet", "changed"),
    ]
    assert "damage in 1 of 2 runs" in work.command("verify").err


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (None, "missing"),
        ('{"format": 1, "sha', "unreadable"),
        ("[]", "unreadable"),
        ('{"format": 2, "sha256": {}}', "format 2"),
    ],
)
def test_a_bad_manifest_is_named(work, folder, text, problem):
    (folder / "manifest.json").unlink()
    if text:
        (folder / "manifest.json").write_text(text)
    assert faults(work) == [(folder.name, "manifest.json", problem)]


def test_a_copied_run_is_named_since_it_doubles_rows(work, folder):
    shutil.copytree(folder, folder.with_name("Copy"))
    assert faults(work) == [("Copy", "run.parquet", f"belongs to {folder.name}")]


def test_no_warehouse_is_no_pass(work):
    reply = work.command("verify")
    assert (reply.status, "no warehouse here" in reply.err) == (2, True)
