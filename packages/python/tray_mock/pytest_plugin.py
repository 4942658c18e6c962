"""The fixtures `tray` and `tray_mock`.

Every pytest imports this file once the wheel is installed, so importing it must need no new API.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import Any

import pytest

from . import TestAccount, TrayMock, TrayMockError

# The running tests' accounts, by node id.
_accounts: dict[str, TestAccount] = {}


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("tray_mock_seed", "The seed of each test's account, relative to this file")


@pytest.fixture(scope="session")
def tray_mock(pytestconfig: pytest.Config) -> Iterator[TrayMock]:
    """The server. Each worker has one, from its first use."""
    if int(pytest.__version__.split(".")[0]) < 7:
        message = f"tray-mock's fixtures need pytest 7 or later, and this is {pytest.__version__}"
        pytest.fail(message, pytrace=False)
    seed = pytestconfig.getini("tray_mock_seed")
    folder = pytestconfig.inipath.parent if pytestconfig.inipath else pytestconfig.rootpath
    with TrayMock.start(seed=folder / seed if seed else None) as server:
        yield server


@pytest.fixture
def tray(tray_mock: TrayMock, request: pytest.FixtureRequest) -> Iterator[TestAccount]:
    """An account of the test's own on the mock of Tray. The seed's tokens and codes act in it."""
    account = _accounts[request.node.nodeid] = tray_mock.test_account()
    yield account
    del _accounts[request.node.nodeid]
    # The test may have deleted it.
    with suppress(TrayMockError):
        account.delete()


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    outcome = yield
    if outcome.excinfo or item.nodeid not in _accounts:
        return
    result = outcome.get_result()
    if result.failed:
        result.sections += _accounts[item.nodeid]._sections()
