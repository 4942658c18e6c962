"""The server's process."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from threading import Thread
from typing import IO, Any

from ._http import TrayMockError

# Keeps each process from the garbage collector, which would close its stdin and so stop it.
_running: set[subprocess.Popen[bytes]] = set()


def _binary() -> str:
    if chosen := os.environ.get("TRAY_MOCK_BIN"):
        return chosen
    name = "tray-mock.exe" if sys.platform == "win32" else "tray-mock"
    # `pip install --target` puts it beside the package, and records a path that is wrong.
    candidates = [Path(__file__).parent.parent / "bin" / name]
    for package in metadata.distributions(name="tray-mock"):
        candidates += [Path(file.locate()) for file in package.files or [] if file.name == name]
    for candidate in candidates:
        if candidate.is_file():
            return str(candidate)
    raise TrayMockError("tray-mock's binary is missing; set TRAY_MOCK_BIN to its path", "start")


def _flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            flags.append(flag)
        elif isinstance(value, (list, tuple)):
            flags += [f"{flag}={item}" for item in value]
        # Every other switch is off unless it is given.
        elif value is not False or name == "local_triggers":
            flags.append(f"{flag}={value}")
    return flags


class Process:
    """It stops when its stdin closes, which happens however this process ends."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        # Variables that are meant for a dev server, such as its state file, must not reach a test's.
        env = {name: text for name, text in os.environ.items() if not name.startswith("TRAY_MOCK_")}
        command = [_binary(), "--json", "--stop-on-eof", *_flags(options)]
        pipe = subprocess.PIPE
        try:
            # Outside our process group, so that Ctrl-C leaves it running for the tests' teardown.
            self._child = subprocess.Popen(
                command,
                env=env,
                stdin=pipe,
                stdout=pipe,
                stderr=pipe,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as cause:
            message = f"tray-mock could not start: {cause}. TRAY_MOCK_BIN can name another binary."
            raise TrayMockError(message, "start") from cause
        _running.add(self._child)
        self._last_lines: list[str] = []
        self._log = Thread(target=self._copy_log, args=(self._child.stderr,), daemon=True)
        self._log.start()
        assert self._child.stdout
        with self._child.stdout as output:
            line = output.readline()
        if not line.startswith(b"{"):
            self._end()
            raise TrayMockError(f"tray-mock could not start: {''.join(self._last_lines)}", "start")
        self.ready: dict[str, str] = json.loads(line)

    def stop(self) -> None:
        if self._end() > 0:
            message = f"tray-mock did not stop cleanly: {''.join(self._last_lines)}"
            raise TrayMockError(message, "io")

    def _copy_log(self, log: IO[bytes]) -> None:
        with log:
            for line in log:
                text = line.decode(errors="replace")
                self._last_lines = [*self._last_lines[-20:], text]
                sys.stderr.write(text)

    def _end(self) -> int:
        assert self._child.stdin
        self._child.stdin.close()
        # A forked child may hold stdin open. On Windows there is no fork, and no clean signal.
        if sys.platform != "win32":
            self._child.terminate()
        status = self._child.wait()
        self._log.join()
        _running.discard(self._child)
        return status
