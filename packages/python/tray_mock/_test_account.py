"""A test's account, which can tell what the mock received during the test."""

from __future__ import annotations

import os
from contextlib import ExitStack

from ._account import Account
from ._report import brief, entry, request_entry, unmatched_entry
from ._values import read_request, read_unmatched

MOST_SHOWN = 50
CUT = "(Older ones are left out.)"

# A leased account lasts as long as its connection is open, so these are kept from the collector.
_leases: dict[Account, ExitStack] = {}


def _received(account: Account) -> int:
    """How many requests it has got, cleared ones included."""
    return int(account._call("GET", "requests?last=0").get("received", 0))


class TestAccount(Account):
    """An account for one test. Delete it afterwards, so that the next can borrow the tokens."""

    # Keeps pytest from collecting this class where a test imports it.
    __test__ = False

    def __init__(self, server: Account, master_token: str, lease: ExitStack | None) -> None:
        """Use `TrayMock.test_account`."""
        super().__init__(server.url, master_token, server.master_token)
        self._server = server
        if lease:
            _leases[self] = lease
        # The server's own time marks the start, since a test may replace this process's clock.
        self._unmatched_before = server.unmatched(last=1)
        self._received_before = _received(server)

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
        unfired = self._call("GET", "faults").get("unfired", [])
        notices = [f"This fault never fired: {brief(fault)}" for fault in unfired]
        if _received(self) == 0 and _received(self._server) not in (0, self._received_before):
            notices.append(
                "The test's account got no request, but the default account did. If the app has"
                " one fixed token, set tray_fixed_token = true, or pass borrow_master_token to"
                " test_account."
            )
        return notices

    def report(self) -> str:
        """For a failed test: its requests, and the unmatched ones since it began, with hints."""
        return "\n".join(f"{title}:\n{text}" for title, text in self._sections())

    def _sections(self) -> list[tuple[str, str]]:
        """Titles and texts. It never raises, which in a hook would end pytest's whole run."""
        title = "Requests that tray-mock received"
        try:
            sections = {
                title: self._request_lines(),
                "Requests that reached no account of tray-mock": self._unmatched_lines(),
                "Notices from tray-mock": self.notices(),
            }
        except Exception as error:  # noqa: BLE001 (plugins that block sockets raise their own)
            return [(title, entry("They could not be read.", repr(error)))]
        return [(title, "\n".join(lines)) for title, lines in sections.items() if lines]

    def _request_lines(self) -> list[str]:
        listed = self._call("GET", f"requests?last={MOST_SHOWN + 1}")
        lines = [request_entry(read_request(sent)) for sent in listed["requests"]]
        if listed.get("incomplete") or len(lines) > MOST_SHOWN:
            return [CUT, *lines[-MOST_SHOWN:]]
        if lines:
            return lines

        lines = ["None. Does the code use tray.graphql_url and its token?"]
        named = os.environ.get("TRAY_MOCK_URL", "").rstrip("/")
        if named and named != self.url:
            elsewhere = f"TRAY_MOCK_URL names {named}, but this test's server is {self.url}."
            lines.append(entry(f"{elsewhere} With tray_fixed_token, the fixtures use the first."))
        return lines

    def _unmatched_lines(self) -> list[str]:
        listed = self._call_default("GET", f"unmatched?last={MOST_SHOWN + 1}")
        lines = [
            unmatched_entry(request)
            for request in map(read_unmatched, listed["requests"])
            if not self._unmatched_before or request.time > self._unmatched_before[0].time
        ]
        return [CUT, *lines[-MOST_SHOWN:]] if len(lines) > MOST_SHOWN else lines
