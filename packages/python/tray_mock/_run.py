"""A run: one server and one account for all of a worker's tests."""

from __future__ import annotations

from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from pathlib import Path
from typing import Any

from ._guard import guard
from ._http import TrayMockError, control
from ._server import TrayMock, to_send
from ._test_account import Savepoint, TestAccount


class Run:
    def __init__(self, server: TrayMock, *, take_over: bool, seed: Path | None = None) -> None:
        self.server = server
        self._lease: ExitStack | None = None
        # A server that is neither ours nor taken over has no account for the run.
        self.master_token = server.master_token if server._process else None
        if take_over:
            self.master_token, self._lease = server._lease("leases?run=true", {"seed": seed})
        # A mock with HTTPS may be what Tray's hosts lead to.
        self._has_https = bool(server._call("GET", "health").get("hasHttps"))

    def guard(self) -> AbstractContextManager[None]:
        return nullcontext() if self._has_https else guard()

    def begin_test(self, settings: dict[str, Any]) -> TestAccount:
        if self.master_token is None:
            return self.server.test_account(**settings)
        control(self.server.url, self.master_token, "POST", "savepoint", to_send(**settings))
        return Savepoint(self.server, settings.get("master_token") or self.master_token)

    def end(self) -> None:
        """Gives a server back, once the app is quiet."""
        if self._lease and self.master_token:
            with self._lease, suppress(TrayMockError, OSError):
                if not self.server._process:
                    control(self.server.url, self.master_token, "DELETE", "leases", None)
