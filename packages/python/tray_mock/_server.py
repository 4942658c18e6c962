"""The server's process."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import IO, Any, Union

from ._account import Account, Document
from ._http import TrayMockError, camel_keys, given, to_json

File = Union[str, "os.PathLike[str]"]

# A process that nothing refers to would have its stdin closed, and stop under its accounts.
_running: set[subprocess.Popen[bytes]] = set()


def _binary() -> str:
    if chosen := os.environ.get("TRAY_MOCK_BIN"):
        return chosen
    for package in metadata.distributions(name="tray-mock"):
        for file in package.files or []:
            if file.name in ("tray-mock", "tray-mock.exe"):
                return str(file.locate())
    raise TrayMockError("tray-mock's binary is missing; set TRAY_MOCK_BIN to its path", "start")


def _flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool):
            flags += [flag] * value
        else:
            flags += [
                f"{flag}={it}" for it in (value if isinstance(value, (list, tuple)) else [value])
            ]
    return flags


def _pass_on(log: IO[bytes], said: list[str]) -> None:
    with log:
        for line in log:
            said[:] = [*said[-20:], line.decode(errors="replace")]
            sys.stderr.write(said[-1])


class TrayMock(Account):
    """A running server, and its default account. It ends with this process at the latest."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        """Use `TrayMock.start`."""
        # Variables that are meant for a dev server, such as its state file, must not reach a test's.
        env = {name: it for name, it in os.environ.items() if not name.startswith("TRAY_MOCK_")}
        command = [_binary(), "--json", "--stop-on-eof", *_flags(options)]
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(command, env=env, stdin=pipe, stdout=pipe, stderr=pipe)
        except OSError as cause:
            message = f"tray-mock could not start: {cause}. TRAY_MOCK_BIN can name another binary."
            raise TrayMockError(message, "start") from cause
        _running.add(self._process)
        self._said: list[str] = []
        self._log = Thread(target=_pass_on, args=(self._process.stderr, self._said), daemon=True)
        self._log.start()
        assert self._process.stdout
        with self._process.stdout as output:
            line = output.readline()
        if not line.startswith(b"{"):
            self._end()
            raise TrayMockError(f"tray-mock could not start: {''.join(self._said)}", "start")
        ready = json.loads(line)
        super().__init__(ready["url"], ready["masterToken"])
        self.https_url: str | None = ready.get("httpsUrl")
        self.ca_file: str | None = ready.get("caFile")

    @classmethod
    def start(
        cls,
        *,
        seed: File | Document | None = None,
        port: int = 0,
        quiet: bool = True,
        local_triggers: bool = True,
        **options: File | int | bool | Sequence[str] | None,
    ) -> TrayMock:
        """Takes a seed or its path, and the command line's other options in snake case."""
        settings = given(port=port, quiet=quiet, local_triggers=local_triggers, **options)
        if not isinstance(seed, Mapping):
            return cls(given(seed=seed, **settings))
        with TemporaryDirectory() as folder:
            file = Path(folder, "seed.json")
            file.write_text(to_json(seed))
            return cls(given(seed=file, **settings))

    def account(
        self,
        *,
        seed: File | Document | None = None,
        master_token: str | None = None,
        id_seed: int | None = None,
        rate_limit: bool | None = None,
        test_users_by_default: bool | None = None,
        local_triggers: bool | None = None,
    ) -> Account:
        """A new account on the same URL. What is left out follows the server's options."""
        if isinstance(seed, (str, os.PathLike)):
            saved = Path(seed).read_bytes()
            seed = saved.decode(json.detect_encoding(saved))
        settings = given(
            seed=seed,
            master_token=master_token,
            id_seed=id_seed,
            rate_limit=rate_limit,
            test_users_by_default=test_users_by_default,
            local_triggers=local_triggers,
        )
        return Account(
            self.url, self._call("POST", "accounts", camel_keys(settings))["masterToken"]
        )

    def _end(self) -> int:
        assert self._process.stdin
        self._process.stdin.close()
        # A forked child may hold stdin open. On Windows there is no fork, and no clean signal.
        if sys.platform != "win32":
            self._process.terminate()
        status = self._process.wait()
        self._log.join()
        _running.discard(self._process)
        return status

    def stop(self) -> None:
        if self._end() > 0:
            raise TrayMockError(f"tray-mock did not stop cleanly: {''.join(self._said)}", "io")

    def __enter__(self) -> TrayMock:  # noqa: PYI034 (typing.Self needs Python 3.11)
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
