"""Install pensionflow in .venv, then do one job. It needs Python 3.11 or later, and nothing else.

python make.py demo | test | lint | bench | install | wheel | pin
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PACKAGES = ["pensionflow", "flows", "tasks", "warehouse", "schemas"]
INSTALL = ["pip", "install", "-q", "--compile-bytecode", "-p", str(VENV), "-c", "constraints.txt"]
PIN = "uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --no-annotate"
# Apart from the product: pyesg brings pandas, which pandera would load at every start.
RIVALS = "uv pip install --quiet --python .venv --target .venv/rivals -c constraints.txt"

# Job: the extra that it needs, and its commands. Further arguments go to the last command.
JOBS = {
    "install": ("", []),
    "wheel": (None, []),
    "demo": ("", ["pensionflow demo --quick"]),
    "test": ("dev", ["pytest -n auto --maxprocesses 4 --dist loadgroup"]),
    "lint": ("dev", ["ruff check .", "ruff format --check .", "mypy", "lint-imports"]),
    "bench": (
        "",
        [f"{RIVALS} pyesg==0.1.5 QuantLib==1.44 pyaxis==0.4.3", "python benchmarks/run.py"],
    ),
    "pin": ("", [f"{PIN} --no-header --quiet --output-file constraints.txt"]),
}


def call(program, *arguments):
    if status := subprocess.call([str(BIN / program), *arguments], cwd=ROOT):
        sys.exit(status)


def install(extra):
    """Does nothing if this extra is installed from the same pins."""
    if not (stamp(extra).exists() or (os.environ.get("CI") and stamp("wheel").exists())):
        start_installing("wheel")
        call("uv", *INSTALL, "--editable", f".[{extra}]" if extra else ".")
        stamp(extra).touch()
    call("python", "-m", "compileall", "-q", *PACKAGES)


def install_wheel():
    """In place of the working folder. In CI, the later jobs keep it."""
    start_installing("*")
    call("uv", "build", "--quiet", "--wheel", "--clear", "--out-dir", "dist")
    [wheel] = (ROOT / "dist").glob("*.whl")
    call("uv", *INSTALL, "--reinstall-package", "pensionflow", str(wheel))
    call("python", "-I", "scripts/import_everything.py")
    call("uv", *INSTALL, f"{wheel}[dev]")
    call("python", "-m", "compileall", "-q", *PACKAGES)
    stamp("wheel").touch()


def stamp(what):
    pins = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    return VENV / f"installed-{what}-{hashlib.sha256(pins).hexdigest()[:12]}"


def start_installing(replaced):
    if not any(BIN.glob("uv*")):
        venv.create(VENV, with_pip=True)
        call("python", "-m", "pip", "install", "--quiet", "uv")
    print("Installing in .venv ...", file=sys.stderr)
    for old in VENV.glob(f"installed-{replaced}-*"):
        old.unlink()


if __name__ == "__main__":
    if sys.version_info < (3, 11) or len(sys.argv) < 2 or sys.argv[1] not in JOBS:
        sys.exit(__doc__)
    extra, commands = JOBS[sys.argv[1]]
    if extra is None:
        install_wheel()
    else:
        install(extra)
    for command in commands:
        call(*command.split(), *(sys.argv[2:] if command == commands[-1] else []))
