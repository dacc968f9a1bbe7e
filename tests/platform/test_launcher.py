import socket
import subprocess
import sys
from pathlib import Path

import pytest
from streamlit import config, net_util
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from dashboard import launcher
from solver.reading import MAX_FILE_BYTES


@pytest.fixture
def port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


def test_the_settings_are_streamlits_own_and_closed():
    settings = launcher.settings()
    assert launcher.server_options("127.0.0.1", 1).keys() <= config.get_config_options().keys()
    assert settings["server.address"] == "127.0.0.1"
    assert settings["server.maxUploadSize"] * 10**6 == MAX_FILE_BYTES
    assert settings["client.showErrorDetails"] == "none"
    assert settings["client.toolbarMode"] == "viewer"
    assert settings["browser.gatherUsageStats"] is settings["server.showEmailPrompt"] is False
    assert settings["theme.light.backgroundColor"] != settings["theme.dark.backgroundColor"]
    assert "//" not in str(settings)


def test_sharing_warns_that_there_is_no_login(monkeypatch, capsys):
    served = []
    monkeypatch.setattr(launcher, "_claim", lambda address, port: address)
    monkeypatch.setattr(launcher, "_announce", lambda *arguments: None)
    monkeypatch.setattr(launcher, "_serve", served.append)
    assert launcher.main([]) == 0
    assert capsys.readouterr().err == ""
    assert launcher.main(["--address", "0.0.0.0", "--allow-host", "desk.example"]) == 0
    assert "no login" in capsys.readouterr().err
    own = {"localhost", "127.0.0.1", "::1"}
    assert set(served[0]["server.allowedHosts"]) == own
    assert set(served[1]["server.allowedHosts"]) == own | {"desk.example", socket.gethostname()}


def test_streamlit_does_not_look_up_this_computers_address(monkeypatch):
    for lookup in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, lookup, lambda: pytest.fail("looked up an address"))
    for step in ("load_config_options", "run"):
        monkeypatch.setattr(bootstrap, step, lambda *arguments: None)
    launcher._serve({})
    assert not is_url_from_allowed_origins("http://other.example")


def test_a_port_in_use_is_explained(port, capsys):
    with socket.create_server(("127.0.0.1", port)):
        assert launcher.main(["--port", str(port), "--no-browser"]) == 2
    assert f"Port {port} is in use" in capsys.readouterr().err


@pytest.mark.parametrize("value", ["0", "65536", "http"])
def test_a_bad_port_is_explained(value, capsys):
    assert launcher.main(["--port", value]) == 2
    assert "from 1 to 65535" in capsys.readouterr().err


def test_the_server_starts_and_accepts_only_its_own_host_names(port):
    def shake_hands(host):
        url = f"ws://{host}:{port}/_stcore/stream"
        with socket.create_connection(("127.0.0.1", port)) as line, connect(url, sock=line):
            pass

    command = [sys.executable, "-m", "dashboard.launcher", "--port", str(port), "--no-browser"]
    root = Path(__file__).parents[2]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            assert server.stdout.readline() == f"Riverstow is at http://127.0.0.1:{port}\n"
            shake_hands("localhost")
            with pytest.raises(InvalidStatus, match="403"):
                shake_hands("other.example")
        finally:
            server.kill()
