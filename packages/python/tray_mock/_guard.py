"""Refuses this process's connections to Tray's hosts.

It also remembers them, since an app may swallow the error.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

DOMAINS = ["tray.io", "trayapp.io", "integration-configuration.com", "integration-hook.com"]
LOOK_UPS = {"socket.getaddrinfo", "socket.gethostbyname", "socket.connect"}

_holders: list[object] = []
_refused: set[str] = set()


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if not _holders or event not in LOOK_UPS:
        return
    host = arguments[1][0] if event == "socket.connect" and arguments[1] else arguments[0]
    name = host.decode(errors="replace") if isinstance(host, bytes) else str(host)
    name = name.lower().rstrip(".")
    if any(f".{name}".endswith(f".{domain}") for domain in DOMAINS):
        _refused.add(name)
        message = f"tray-mock refused a connection to {name}, which is the real Tray"
        raise ConnectionRefusedError(message)


@cache
def _install() -> None:
    """A hook cannot be removed again."""
    sys.addaudithook(_audit)


@contextmanager
def variables(values: Mapping[str, str]) -> Iterator[None]:
    """Sets environment variables for a while."""
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


def _proxy_bypass() -> dict[str, str]:
    """A client that follows the proxy variables would hide Tray's host in a tunnel."""
    settings = {name.lower(): value for name, value in os.environ.items() if value}
    own = settings.get("no_proxy", "")
    if own == "*" or not {"https_proxy", "http_proxy", "all_proxy"} & settings.keys():
        return {}
    direct = ",".join(filter(None, [own, *DOMAINS]))
    return {"no_proxy": direct, "NO_PROXY": direct}


@contextmanager
def guard() -> Iterator[None]:
    # Under `run --intercept`, those hosts lead to the mock.
    if "TRAY_MOCK_OWN_PROXIES" in os.environ:
        yield
        return
    _install()
    with variables({} if _holders else _proxy_bypass()):
        _holders.append(None)
        try:
            yield
        finally:
            _holders.pop()


def take_refusals() -> str | None:
    """Names the hosts that were refused since the last call, if any were."""
    hosts = ", ".join(sorted(_refused))
    _refused.clear()
    if not hosts:
        return None
    return (
        f"tray-mock: the code under test tried to connect to {hosts}, which is the real Tray."
        " Give it the mock's URL."
    )
