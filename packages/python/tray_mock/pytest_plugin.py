"""The fixtures `tray` and `tray_mock`."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import Any

import pytest

from . import Account, RecordedRequest, TrayMock, TrayMockError

ACCOUNT = pytest.StashKey[Account]()
SHOWN = 50


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("tray_mock_seed", "The seed of each test's account, relative to this file")


@pytest.fixture(scope="session")
def tray_mock(pytestconfig: pytest.Config) -> Iterator[TrayMock]:
    """The server. Each worker has one, from its first use."""
    seed = pytestconfig.getini("tray_mock_seed")
    folder = pytestconfig.inipath.parent if pytestconfig.inipath else pytestconfig.rootpath
    with TrayMock.start(seed=folder / seed if seed else None) as server:
        yield server


@pytest.fixture
def tray(tray_mock: TrayMock, request: pytest.FixtureRequest) -> Iterator[Account]:
    """An account of the test's own on the mock of Tray."""
    account = request.node.stash[ACCOUNT] = tray_mock.account()
    yield account
    # The test may have deleted it.
    with suppress(TrayMockError):
        account.delete()


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report = (yield).get_result()
    if report.failed and ACCOUNT in item.stash:
        with suppress(TrayMockError, OSError):
            lines = [_describe(it) for it in item.stash[ACCOUNT].requests(last=SHOWN)]
            text = "\n".join(lines) or "None. Does the code use tray.graphql_url and its token?"
            report.sections.append(("Requests that tray-mock received", text))


def _describe(request: RecordedRequest) -> str:
    result = " ".join([str(request.status or "no reply"), *request.error_codes])
    line = f"{', '.join(request.fields) or '-'}  token={request.caller}  {result}"
    return f"{line}\n    {request.hint}" if request.hint else line
