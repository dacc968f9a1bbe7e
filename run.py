"""Set up Riverstow in .venv, then open the dashboard or run the tests.

    python3 run.py [--port N] [--address A] [--no-browser]
    python3 run.py test [pytest's arguments]
    python3 run.py install        (everything that the tests and the linters need)

On Windows, write `py` for `python3`. Only the first run needs the network.
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def python(*arguments: str, cwd: Path | None = None) -> int:
    """Run the environment's Python. Ctrl-C reaches it too, so wait for it to wind up."""
    with subprocess.Popen([str(PYTHON), *arguments], cwd=cwd) as child:
        while True:
            try:
                return child.wait()
            except KeyboardInterrupt:
                continue


def make_environment() -> None:
    probe = "import importlib.util as u, sys; sys.exit(not u.find_spec('pip'))"
    if PYTHON.exists() and python("-c", probe) == 0:
        return
    print(f"Making {VENV}", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit("Could not make .venv. On Debian or Ubuntu, install python3-venv first.")


def install(requirements: str) -> None:
    """Install the pinned packages and this folder, unless that was done since they changed."""
    make_environment()
    inputs = sorted({"pyproject.toml", "requirements.txt", requirements})
    wanted = hashlib.sha256(bytes(ROOT) + b"".join((ROOT / n).read_bytes() for n in inputs))
    stamp = VENV / f"{requirements}.installed"
    if stamp.exists() and stamp.read_bytes() == wanted.digest():
        return
    print("Installing Riverstow and its packages. This takes a minute or two.", flush=True)
    pip = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    if python(*pip, "-r", requirements, "-e", ".", cwd=ROOT):
        sys.exit("The installation did not finish; see above. Check the network and run it again.")
    stamp.write_bytes(wanted.digest())


def main(arguments: list[str]) -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Riverstow needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install("requirements-dev.txt")
        # Two workers, each with whole files, so that a file's server and voyages are made once.
        return python("-m", "pytest", "-n2", "--dist=loadfile", *arguments[1:], cwd=ROOT)
    if arguments == ["install"]:
        install("requirements-dev.txt")
        return 0
    install("requirements.txt")
    return python("-m", "dashboard.launcher", *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
