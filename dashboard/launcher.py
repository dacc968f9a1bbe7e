"""`riverstow-dashboard`: serve the dashboard with the same settings from any folder."""

from __future__ import annotations

import errno
import importlib
import ipaddress
import os
import socket
import sys
import threading
import time
import tomllib
import webbrowser
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from solver.cli import OK, Console, Parser, run
from solver.domain import InputError
from solver.storage import data_folder
from solver.text import msg

HERE = Path(__file__).resolve().parent
DEFAULT_PORT = 8501
_EVERY_INTERFACE = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # and how this computer reaches each


def main(argv: Sequence[str] | None = None) -> int:
    return run(_launch, argv)


def _launch(console: Console, arguments: list[str]) -> int:
    parser = Parser(console, msg("cli.about_dashboard"), prog="riverstow-dashboard")
    parser.whole("--port", msg("cli.help_port"), range(1, 2**16), default=DEFAULT_PORT)
    parser.option("--address", msg("cli.help_address"), metavar="A", default="127.0.0.1")
    parser.option("--allow-host", msg("cli.help_allow_host"), metavar="NAME", action="append")
    parser.option("--no-browser", msg("cli.help_no_browser"), action="store_true")
    chosen = parser.parse_args(arguments)

    address = _claim(chosen.address, chosen.port)
    options = server_options(address, chosen.port, [chosen.address, *(chosen.allow_host or ())])
    if not ipaddress.ip_address(address).is_loopback:
        hosts = ", ".join(options["server.allowedHosts"])
        console.note(msg("cli.no_login", address=address, hosts=hosts))
    local = (_EVERY_INTERFACE.get(address, address), chosen.port)
    announcing = (console, local, not chosen.no_browser)
    threading.Thread(target=_announce, args=announcing, daemon=True).start()
    _serve(options)
    return OK


def settings() -> dict[str, Any]:
    """.streamlit/config.toml by dotted name. A wheel has it in this package, a clone above it."""
    paths = (folder / ".streamlit" / "config.toml" for folder in (HERE, HERE.parent))
    path = next(path for path in paths if path.exists())
    return dict(_flat(tomllib.loads(path.read_text(encoding="utf-8"))))


def _flat(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def server_options(address: str, port: int, names: Sequence[str] = ()) -> dict[str, Any]:
    """Streamlit's options. `names` are further hosts that a browser may have in its URL."""
    options = settings()
    if address in _EVERY_INTERFACE:
        names = [*names, socket.gethostname()]
    hosts = dict.fromkeys([*options["server.allowedHosts"], address, *names])
    return options | {
        "server.address": address,
        "server.port": port,
        "server.allowedHosts": [host for host in hosts if host not in _EVERY_INTERFACE],
        # We greet the user and open the browser ourselves.
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
        # A full collection after each click takes about as long as the click itself.
        "runner.postScriptGC": False,
    }


def _claim(address: str, port: int) -> str:
    """The address in numbers, once it is clear that the server can listen there."""
    try:
        found = socket.getaddrinfo(address, port, type=socket.SOCK_STREAM)
        family, *_, place = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        with socket.socket(family) as probe:
            if os.name != "nt":  # On Windows this option would hide a port that is in use.
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind(place)
    except (OSError, UnicodeError) as error:
        if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            raise InputError(msg("cli.port_taken", port=port, url=_url(address, port))) from None
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(msg("cli.cant_listen", address=address, port=port, cause=cause)) from None
    return str(place[0])


def _url(address: str, port: int) -> str:
    host = _EVERY_INTERFACE.get(address, address)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _announce(console: Console, local: tuple[str, int], open_browser: bool) -> None:
    """Say where the dashboard is, as soon as it answers."""
    for _ in range(1200):
        try:
            socket.create_connection(local, timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            console.say(msg("cli.serving", url=_url(*local), folder=str(data_folder())))
            threading.Thread(target=_warm_up, daemon=True).start()
            if open_browser:
                webbrowser.open(_url(*local))
            return


def _warm_up() -> None:
    """Do the first page's work while the browser is still loading Streamlit."""
    importlib.import_module("dashboard.screens.plan")
    from dashboard.samples import sample
    from sample_data import SAMPLES

    sample(SAMPLES[0])


def _serve(options: dict[str, Any]) -> None:
    from streamlit import env_util, net_util
    from streamlit.web import bootstrap

    # To judge a request from a foreign page, Streamlit asks an outside service for this
    # computer's address, and no option turns that off.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)
    # The first element would have Streamlit look through every loaded module to learn this.
    env_util.is_repl = lambda: False
    # The thread that answers the browser should not wait long behind an import or a solve.
    sys.setswitchinterval(0.0005)
    # Given as flags, the options outrank any config.toml of the user's or the working folder's.
    bootstrap.load_config_options(options)
    bootstrap.run(str(HERE / "app.py"), False, [], options)


if __name__ == "__main__":
    sys.exit(main())
