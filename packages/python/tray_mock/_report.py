"""What the mock received during a failed test."""

from __future__ import annotations

from ._account import Account

MOST_SHOWN = 50


class Report:
    def __init__(self, account: Account) -> None:
        self._account = account
        # The server's own time marks the start, since a test may replace this process's clock.
        self._earlier = account.unmatched(last=1)

    def sections(self) -> list[tuple[str, str]]:
        """Titles and texts. It never raises, which in a hook would end pytest's whole run."""
        title = "Requests that tray-mock received"
        try:
            sections = [(title, self._requests())]
            if unmatched := self._unmatched():
                sections.append(("Requests that reached no account of tray-mock", unmatched))
        except Exception as error:  # noqa: BLE001 (plugins that block sockets raise their own)
            return [(title, _entry("They could not be read.", repr(error)))]
        return sections

    def _requests(self) -> str:
        entries = []
        for request in self._account.requests(last=MOST_SHOWN):
            fields = ", ".join(request.fields) or "-"
            result = " ".join([str(request.status or "no reply"), *request.error_codes])
            entries.append(_entry(f"{fields}  token={request.caller}  {result}", request.hint))
        return "\n".join(entries) or "None. Does the code use tray.graphql_url and its token?"

    def _unmatched(self) -> str:
        return "\n".join(
            _entry(f"{request.method} {request.path}  {request.status}", request.hint)
            for request in self._account.unmatched(last=MOST_SHOWN)
            if not self._earlier or request.time > self._earlier[0].time
        )


def _entry(heading: str, hint: str | None) -> str:
    return f"{_printable(heading)}\n    {_printable(hint)}" if hint else _printable(heading)


def _printable(text: str) -> str:
    """Escapes what could steer a terminal or fake a line."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
