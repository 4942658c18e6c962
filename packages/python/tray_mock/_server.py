"""A running server: one that we started, or one that we were pointed at."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Union

from ._account import Account, Document
from ._http import TrayMockError, camel_keys, given, send, to_json
from ._process import Process
from ._test_account import TestAccount

File = Union[str, "os.PathLike[str]"]

BUILT_IN_TOKEN = "tray-mock-master-token"


def to_send(**settings: Any) -> Any:
    """An account's settings, with a seed's text in place of its path."""
    if isinstance(settings.get("seed"), (str, os.PathLike)):
        saved = Path(settings["seed"]).read_bytes()
        settings["seed"] = saved.decode(json.detect_encoding(saved))
    return camel_keys(given(**settings))


class TrayMock(Account):
    """A running server, and its default account."""

    def __init__(self, ready: Mapping[str, str], process: Process | None = None) -> None:
        """Use `TrayMock.start` or `TrayMock.connect`."""
        super().__init__(ready["url"], ready["masterToken"])
        self._process = process
        self.https_url = ready.get("httpsUrl")
        self.ca_file = ready.get("caFile")

    @classmethod
    def connect(cls, url: str | None = None, master_token: str | None = None) -> TrayMock:
        """Uses a running server. The defaults are TRAY_MOCK_URL and TRAY_MOCK_MASTER_TOKEN."""
        url = url or os.environ.get("TRAY_MOCK_URL", "")
        if not url.startswith(("http://", "https://")):
            message = "connect needs a url such as http://localhost:8729, or TRAY_MOCK_URL"
            raise TrayMockError(message, "start")
        token = master_token or os.environ.get("TRAY_MOCK_MASTER_TOKEN") or BUILT_IN_TOKEN
        mock = cls({"url": url.rstrip("/"), "masterToken": token})
        # A wrong URL or token fails here, not in the first test.
        mock.clock()
        return mock

    @classmethod
    def start(
        cls,
        *,
        seed: File | Document | None = None,
        port: int = 0,
        quiet: bool = True,
        **options: File | int | bool | Sequence[str] | None,
    ) -> TrayMock:
        """Starts a server, which ends with this process at the latest.

        It takes a seed or its path, and the command line's other options in snake case.
        """
        settings = given(port=port, quiet=quiet, **options)
        if isinstance(seed, Mapping):
            with TemporaryDirectory() as folder:
                file = Path(folder, "seed.json")
                file.write_text(to_json(seed))
                process = Process(given(seed=file, **settings))
        else:
            process = Process(given(seed=seed, **settings))
        return cls(process.ready, process)

    def account(
        self,
        *,
        seed: File | Document | None = None,
        master_token: str | None = None,
        id_seed: int | None = None,
        rate_limit: bool | None = None,
        test_users_by_default: bool | None = None,
        local_triggers: bool | None = None,
        borrow_seeded_tokens: bool | None = None,
        borrow_master_token: bool | None = None,
    ) -> Account:
        """A new account on the same URL. What is left out follows the server's options.

        With `borrow_seeded_tokens`, the tokens and codes of the server's seed act in it. With
        `borrow_master_token`, the server's master token does too, on Tray's routes.
        """
        settings = to_send(
            seed=seed,
            master_token=master_token,
            id_seed=id_seed,
            rate_limit=rate_limit,
            test_users_by_default=test_users_by_default,
            local_triggers=local_triggers,
            borrow_seeded_tokens=borrow_seeded_tokens,
            borrow_master_token=borrow_master_token,
        )
        created = self._call("POST", "accounts", settings)
        return Account(self.url, created["masterToken"], self.master_token)

    def test_account(self, **settings: Any) -> TestAccount:
        """A new account that borrows the seed's tokens and codes. It takes `account`'s settings.

        It ends with this process at the latest.
        """
        settings = {"borrow_seeded_tokens": True, **settings}
        # A server that we started ends with this process, and takes its accounts with it.
        if self._process:
            return TestAccount(self, self.account(**settings).master_token)
        return TestAccount(self, *self._lease("leases", settings))

    def _lease(self, path: str, settings: Document) -> tuple[str, ExitStack]:
        """The master token of an account that lasts as long as a connection, and that connection."""
        connection = ExitStack()
        request = send(self.url, self.master_token, "POST", path, to_send(**settings))
        response = connection.enter_context(request)
        return json.loads(response.readline())["masterToken"], connection

    def stop(self) -> None:
        """It does nothing after `connect`."""
        if self._process:
            self._process.stop()

    def __enter__(self) -> TrayMock:  # noqa: PYI034 (typing.Self needs Python 3.11)
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
