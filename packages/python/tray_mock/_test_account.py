"""A test's account, which can tell what the mock received. The server words all of it."""

from __future__ import annotations

import os
from contextlib import ExitStack
from urllib.parse import urlencode

from ._account import Account

# A leased account lasts as long as its connection is open, so these are kept from the collector.
_leases: dict[Account, ExitStack] = {}


class TestAccount(Account):
    """An account for one test. Delete it afterwards, so that the next can borrow the tokens."""

    # Keeps pytest from collecting this class where a test imports it.
    __test__ = False

    def __init__(self, server: Account, master_token: str, lease: ExitStack | None = None) -> None:
        """Use `TrayMock.test_account`."""
        super().__init__(server.url, master_token, server.master_token)
        if lease:
            _leases[self] = lease

    def delete(self) -> None:
        try:
            super().delete()
        finally:
            if lease := _leases.pop(self, None):
                lease.close()

    def notices(self) -> list[str]:
        """Signs that the test proved nothing.

        These are a fault that never fired, and requests that went to the default account instead.
        """
        return list(self._call("GET", "notices")["notices"])

    def report(self) -> str:
        """For a failed test: its requests, and the unmatched ones since it began, with hints."""
        named = os.environ.get("TRAY_MOCK_URL", "").rstrip("/")
        query = urlencode({"elsewhere": named} if named not in ("", self.url) else {})
        try:
            return str(self._call("GET", f"report?{query}"))
        except Exception as error:  # noqa: BLE001 (an error in a hook would end pytest's whole run)
            return f"tray-mock's report could not be read: {error!r}"


class Savepoint(TestAccount):
    """The run's account, during one test. Deleting it only undoes that test."""

    def delete(self) -> None:
        self._call("DELETE", "savepoint")
