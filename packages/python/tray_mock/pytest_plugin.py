"""The fixtures `tray` and `tray_mock`.

Every pytest imports this file once the wheel is installed, so importing it must need no new API.
"""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pytest

from . import TestAccount, TrayMock, TrayMockError

# The running tests' accounts, by node id.
_accounts: dict[str, TestAccount] = {}


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("tray_mock_seed", "The seed of each test's account, relative to this file")
    fixed = "Make the server's master token act in each test's account, and use TRAY_MOCK_URL"
    parser.addini("tray_fixed_token", fixed, "bool", False)
    parser.addini("tray_strict", "Fail a test that tray-mock has a notice about", "bool", False)


def pytest_configure(config: pytest.Config) -> None:
    marker = "tray(**settings): settings for the test's account, such as rate_limit=True"
    config.addinivalue_line("markers", marker)


def _folder(config: pytest.Config) -> Path:
    """What a seed's relative path starts from."""
    return config.inipath.parent if config.inipath else config.rootpath


def _seed(config: pytest.Config) -> Path | None:
    seed = config.getini("tray_mock_seed")
    return _folder(config) / seed if seed else None


@pytest.fixture(scope="session")
def tray_mock(pytestconfig: pytest.Config) -> Iterator[TrayMock]:
    """The server: each worker's own, or with tray_fixed_token the one in TRAY_MOCK_URL."""
    if int(pytest.__version__.split(".")[0]) < 7:
        message = f"tray-mock's fixtures need pytest 7 or later, and this is {pytest.__version__}"
        pytest.fail(message, pytrace=False)
    is_shared = pytestconfig.getini("tray_fixed_token") and os.environ.get("TRAY_MOCK_URL")
    with TrayMock.connect() if is_shared else TrayMock.start(seed=_seed(pytestconfig)) as server:
        yield server


def _settings(request: pytest.FixtureRequest) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    if request.config.getini("tray_fixed_token"):
        # Something else may have started the server, without this seed.
        settings = {"borrow_master_token": True, "seed": _seed(request.config)}
    # The marker that is closest to the test wins.
    for marker in reversed(list(request.node.iter_markers("tray"))):
        if marker.args:
            raise TypeError("the marker `tray` takes keywords, such as rate_limit=True")
        settings |= marker.kwargs
    if isinstance(settings.get("seed"), (str, os.PathLike)):
        settings["seed"] = _folder(request.config) / settings["seed"]
    return settings


@pytest.fixture
def tray(tray_mock: TrayMock, request: pytest.FixtureRequest) -> Iterator[TestAccount]:
    """An account of the test's own on the mock of Tray. The seed's tokens and codes act in it."""
    account = _accounts[request.node.nodeid] = tray_mock.test_account(**_settings(request))
    yield account
    del _accounts[request.node.nodeid]
    # The test may have deleted it, or the server may be gone.
    with suppress(TrayMockError, ConnectionError):
        account.delete()


def _notice(item: pytest.Item) -> str | None:
    # The test may have deleted its account or blocked sockets. An error here would end the run.
    with suppress(Exception):
        if notices := _accounts[item.nodeid].notices():
            return "\n  ".join([f"{item.nodeid} may have proved nothing.", *notices])
    return None


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    outcome = yield
    if outcome.excinfo or item.nodeid not in _accounts:
        return
    result = outcome.get_result()
    if result.when == "call" and result.passed and (notice := _notice(item)):
        if item.config.getini("tray_strict"):
            result.outcome, result.longrepr = "failed", notice
        else:
            # On the result, since xdist sends that to the process that prints.
            result.tray_notice = notice
    if result.failed:
        result.sections += _accounts[item.nodeid]._sections()


def pytest_terminal_summary(terminalreporter: Any) -> None:
    passed = terminalreporter.stats.get("passed", [])
    notices = [result.tray_notice for result in passed if hasattr(result, "tray_notice")]
    if notices:
        terminalreporter.section("notices from tray-mock", yellow=True)
        terminalreporter.line("\n".join(notices))
