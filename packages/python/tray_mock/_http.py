"""Control calls. They use http.client, which heeds no proxy variable."""

from __future__ import annotations

import _socket
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from datetime import date, datetime, timezone
from http.client import HTTPConnection, HTTPResponse, HTTPSConnection
from socket import socket
from typing import Any
from urllib.parse import urlsplit

# What these keys hold is the user's own data, or a seed, and keeps its spelling.
VERBATIM = {"value", "customFields", "solutionVersion", "seed"}


class TrayMockError(Exception):
    """The server refused a control call, has only part of a list, or could not start."""

    def __init__(self, message: str, code: str, status: int | None = None) -> None:
        super().__init__(message, code, status)
        self.message, self.code, self.status = message, code, status

    def __str__(self) -> str:
        return self.message


def camel(name: str) -> str:
    return re.sub("_(.)", lambda match: match[1].upper(), name)


def camel_keys(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return [camel_keys(item) for item in value]
    if not isinstance(value, Mapping):
        return value
    renamed = {camel(key): item for key, item in value.items()}
    return {key: item if key in VERBATIM else camel_keys(item) for key, item in renamed.items()}


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def to_json(value: Any) -> str:
    return json.dumps(value, default=_plain, allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        # Under freezegun, astimezone() misreads a naive time, and timestamp() does not.
        if value.tzinfo is None:
            value = datetime.fromtimestamp(value.timestamp(), timezone.utc)
        return str(value.astimezone().isoformat())
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"{type(value).__name__} cannot be sent as JSON")


def _connect(address: tuple[str, int], timeout: float, *_: object) -> socket:
    """Goes below what pytest-socket replaces, since even a test without sockets has a savepoint."""
    failure = OSError(f"{address[0]} has no address")
    for family, kind, protocol, _name, target in _socket.getaddrinfo(
        *address, 0, _socket.SOCK_STREAM
    ):
        opened = None
        try:
            opened = socket(family, kind, protocol)
            opened.settimeout(timeout)
            _socket.socket.connect(opened, target)
        except OSError as error:
            failure = error
            if opened:
                opened.close()
        else:
            return opened
    raise failure


def control(url: str, token: str, method: str, path: str, body: Any) -> Any:
    """A body of text is sent as it is."""
    with send(url, token, method, path, body) as response:
        return json.loads(response.read() or "null")


@contextmanager
def send(url: str, token: str, method: str, path: str, body: Any) -> Iterator[HTTPResponse]:
    """Gives a success, still unread, and closes its connection afterwards."""
    text = body if body is None or isinstance(body, str) else to_json(body)
    headers = {"Authorization": f"Bearer {token}"}
    base = urlsplit(url)
    connect = HTTPSConnection if base.scheme == "https" else HTTPConnection
    with closing(connect(base.netloc, timeout=120)) as connection:
        connection._create_connection = _connect  # type: ignore[attr-defined]
        connection.request(method, f"{base.path}/_mock/{path}", text and text.encode(), headers)
        response = connection.getresponse()
        if response.status != 204 and "json" not in response.getheader("Content-Type", ""):
            message = f"{url} answered {response.status} without JSON, so it is not tray-mock"
            raise TrayMockError(message, "internal", response.status)
        if response.status >= 400:
            reply = json.loads(response.read())
            error = reply.get("error", reply)
            raise TrayMockError(error["message"], error.get("code", "internal"), response.status)
        yield response
