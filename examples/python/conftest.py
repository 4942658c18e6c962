"""Needs `tray-mock` on the PATH, or its path in TRAY_MOCK_BIN."""

import json
import os
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pytest
import requests


@dataclass
class Client:
    url: str
    token: str

    def send(self, method: str, path: str, body: dict[str, Any] | None = None) -> Any:
        headers = {"Authorization": f"Bearer {self.token}"}
        response = requests.request(method, self.url + path, json=body, headers=headers, timeout=10)
        response.raise_for_status()
        return response.json() if response.content else None

    def graphql(self, query: str, **variables: Any) -> Any:
        reply = self.send("POST", "/graphql", {"query": query, "variables": variables})
        if "errors" in reply:
            raise RuntimeError(reply["errors"])
        return reply["data"]


@pytest.fixture(scope="session")
def server() -> Iterator[Client]:
    command = [os.environ.get("TRAY_MOCK_BIN", "tray-mock"), "--port", "0", "--json", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        ready = json.loads(process.stdout.readline())
        yield Client(ready["url"], ready["masterToken"])
        process.terminate()


@pytest.fixture
def tray(server: Client) -> Iterator[Client]:
    """An account with its own users, clock and faults, so that tests can run side by side."""
    account = Client(server.url, server.send("POST", "/_mock/accounts")["masterToken"])
    yield account
    account.send("DELETE", "/_mock/account")
