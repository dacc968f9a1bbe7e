import importlib.util
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def script(tmp_path):
    """run.py in a folder of its own, with the commands that it would run recorded instead."""
    for name in ("run.py", "pyproject.toml", "requirements.txt", "requirements-dev.txt"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.calls, module.status = [], 0
    module.make_environment = lambda: module.VENV.mkdir(exist_ok=True)
    module.python = lambda *words, cwd=None: module.calls.append(words) or module.status
    return module


def test_packages_are_installed_only_when_the_requirements_change(script):
    script.main([])
    script.main(["--port", "9000"])
    assert script.calls[-1] == ("-m", "dashboard.launcher", "--port", "9000")
    (script.ROOT / "requirements.txt").write_text("numpy==3\n")
    script.main([])
    launcher = "dashboard.launcher"
    assert [call[1] for call in script.calls] == ["pip", launcher, launcher, "pip", launcher]


def test_a_failed_install_is_tried_again_and_failed_tests_fail_the_script(script):
    script.status = 1
    with pytest.raises(SystemExit, match="did not finish"):
        script.main(["test"])
    script.status = 0
    script.main(["install"])
    script.status = 1
    assert script.main(["test", "-x"]) == 1
    assert "requirements-dev.txt" in script.calls[1]
    assert script.calls[2:] == [("-m", "pytest", "-n2", "--dist=loadfile", "-x")]
