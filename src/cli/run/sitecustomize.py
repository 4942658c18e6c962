"""Python loads this before a program under `tray-mock run --intercept`.

aiohttp ignores the proxy variables, so a look-up of one of Tray's hosts gives the mock's address
and port. The Host header and the check of the certificate still go by Tray's name.
"""

import json
import os
import socket
import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from typing import Any

FOLDER = os.path.dirname(__file__)


def run_own_sitecustomize() -> None:
    """Python loads only the first module of this name, and this one hides the user's."""
    here = sys.path.index(FOLDER) if FOLDER in sys.path else -1
    spec = PathFinder.find_spec("sitecustomize", sys.path[here + 1 :])
    if spec and spec.loader and spec.origin != __file__:
        module = sys.modules["sitecustomize"] = module_from_spec(spec)
        spec.loader.exec_module(module)


def redirect_look_ups() -> None:
    with open(os.path.join(FOLDER, "..", "mock.json"), encoding="utf-8") as file:
        mock = json.load(file)
    look_up = socket.getaddrinfo

    def getaddrinfo(host: Any, port: Any, *more: Any, **named: Any) -> Any:
        name = host.decode(errors="replace") if isinstance(host, bytes) else str(host)
        name = name.lower().rstrip(".")
        if not any(("." + name).endswith("." + domain) for domain in mock["domains"]):
            return look_up(host, port, *more, **named)
        if name in mock["hosts"] or "*." + name.partition(".")[2] in mock["hosts"]:
            return look_up(mock["host"], mock["port"], *more, **named)
        message = name + " is Tray's, but tray-mock does not serve it, and relays nothing"
        raise socket.gaierror(socket.EAI_NONAME, message)

    socket.getaddrinfo = getaddrinfo


try:
    run_own_sitecustomize()
finally:
    # Last, so that a run inside another one wins.
    redirect_look_ups()
