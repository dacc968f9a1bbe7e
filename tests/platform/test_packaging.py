import email
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[2]


def pins(name):
    return [line for line in (ROOT / name).read_text().splitlines() if line[:1].isalpha()]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    [path] = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(path) as archive:
        yield archive


def test_the_wheel_holds_every_file_of_the_three_packages_and_the_settings(wheel):
    wanted = {
        path.relative_to(ROOT).as_posix()
        for package in ("solver", "dashboard", "sample_data")
        for path in (ROOT / package).rglob("*.*")
        if path.is_file() and path.suffix != ".pyc" and path.name != ".DS_Store"
    }
    held = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert held == wanted | {"dashboard/.streamlit/config.toml"}


def test_the_wheel_requires_the_pinned_packages(wheel):
    [name] = [name for name in wheel.namelist() if name.endswith("/METADATA")]
    required = email.message_from_bytes(wheel.read(name)).get_all("Requires-Dist")
    assert sorted(required) == sorted(pins("requirements.txt"))
    for pin in (*required, *pins("requirements-dev.txt")):
        assert re.fullmatch(r"[\w-]+==[\d.]+", pin)


def test_the_wheel_finds_its_settings_and_samples_from_another_folder(wheel, tmp_path):
    wheel.extractall(tmp_path / "site")
    code = """
import sample_data, solver.reading
from dashboard import launcher
print(launcher.HERE.parent.name, launcher.settings()["server.address"])
print(sample_data.FOLDER.parent.name, sample_data.load_sample("barge").vessel.teu)
print(solver.reading.load_vessel("Rhine110").teu)
"""
    said = subprocess.check_output(
        [sys.executable, "-c", code],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        text=True,
    )
    assert said.split() == ["site", "127.0.0.1", "site", "600", "208"]
