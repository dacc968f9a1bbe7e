"""Run a benchmark on an earlier release: python -m benchmarks.release c916f2c liners [OPTIONS]

It needs a git clone. The benchmark is today's, and the solver is that commit's.
"""

from __future__ import annotations

import argparse
import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[1]


@contextmanager
def unpacked(commit: str) -> Iterator[Path]:
    """Give a folder with a commit's solver and today's benchmarks."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "solver"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        shutil.copytree(ROOT / "benchmarks", Path(folder, "benchmarks"))
        yield Path(folder)


def start(tree: Path, benchmark: str, *options: str, piped: bool = False) -> subprocess.Popen[str]:
    """Start a benchmark on the solver in this folder."""
    pipe = subprocess.PIPE if piped else None
    return subprocess.Popen(
        [sys.executable, "-m", f"benchmarks.{benchmark}", *options],
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree)},
        stdin=pipe,
        stdout=pipe,
        text=True,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("benchmark")
    parser.add_argument("options", nargs=argparse.REMAINDER)
    chosen = parser.parse_args()
    with unpacked(chosen.commit) as tree:
        return start(tree, chosen.benchmark, *chosen.options).wait()


if __name__ == "__main__":
    sys.exit(main())
