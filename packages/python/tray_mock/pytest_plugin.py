"""The fixtures `tray` and `tray_mock`, and a savepoint around each test.

Every pytest imports this file once the wheel is installed, so importing it must need no new API.
"""

from __future__ import annotations

import os
import re
from collections.abc import Generator, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import pytest

from . import TestAccount, TrayMock, TrayMockError
from ._guard import take_refusals, variables
from ._run import Run


class Session:
    """What the plugin holds from pytest's start to its end."""

    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        self.stack = ExitStack()
        self.runs: list[Run] = []
        self.usual: Run | None = None
        self.is_fixed = bool(config.getini("tray_fixed_token"))
        self.has_savepoints_for_all = self.is_fixed or bool(config.getini("tray_env"))
        # The running test's account, and whether its body has ended.
        self.account: TestAccount | None = None
        self.has_called = False
        self.late_refusal: str | None = None
        config.add_cleanup(self.stack.close)

    def path(self, name: str | os.PathLike[str]) -> Path:
        config = self.config
        return (config.inipath.parent if config.inipath else config.rootpath) / name

    def seed(self) -> Path | None:
        name = self.config.getini("tray_mock_seed")
        return self.path(name) if name else None

    def is_shared(self) -> bool:
        return self.is_fixed and bool(os.environ.get("TRAY_MOCK_URL"))

    def usual_run(self) -> Run:
        """On the server in TRAY_MOCK_URL with tray_fixed_token, and otherwise on one of its own."""
        if int(pytest.__version__.split(".")[0]) < 7:
            version = pytest.__version__
            raise pytest.UsageError(
                f"tray-mock's fixtures need pytest 7 or later, and this is {version}"
            )
        if self.usual is None and self.is_shared():
            self.usual = self.run_on(TrayMock.connect())
        elif self.usual is None:
            server = self.stack.enter_context(TrayMock.start(seed=self.seed()))
            self.usual = self._add(Run(server, take_over=False))
        return self.usual

    def run_on(self, server: TrayMock) -> Run:
        """The server may be from a fixture of the user's own."""
        for run in self.runs:
            if run.server is server or (not server._process and run.server.url == server.url):
                return run
        take_over = self.is_fixed and bool(self.seed() or not server._process)
        return self._add(Run(server, take_over=take_over, seed=self.seed()))

    def _add(self, run: Run) -> Run:
        self.runs.append(run)
        self.stack.callback(run.end)
        return run

    def start_early(self, options: Any) -> None:
        """Before conftest.py, and before pytest-django reads its settings."""
        lines = self.config.getini("tray_env")
        if options.help or options.version or not (lines or self.is_shared()):
            return
        is_controller = (
            getattr(options, "numprocesses", 0) and "PYTEST_XDIST_WORKER" not in os.environ
        )
        if is_controller and not lines:
            return
        try:
            # xdist's controller runs no test, so it must leave a shared server to its worker.
            run = (
                self.usual_run()
                if not is_controller
                else Run(self.stack.enter_context(TrayMock.start()), take_over=False)
            )
        except (TrayMockError, OSError) as error:
            raise pytest.UsageError(f"tray-mock: {error}") from error
        if lines:
            self.stack.enter_context(variables(dict(_variable(line, run) for line in lines)))
            self.stack.enter_context(run.guard())


def _variable(line: str, run: Run) -> tuple[str, str]:
    server = run.server
    known = {"url": server.url, "graphql_url": server.graphql_url, "master_token": run.master_token}
    name, equals, value = line.partition("=")
    if not equals or not name.strip() or set(re.findall(r"\{(\w+)\}", value)) - known.keys():
        raise pytest.UsageError(
            f"in tray_env, the line for {name.strip()!r} is not NAME=value, or has another"
            " placeholder than {url}, {graphql_url} and {master_token}"
        )
    return name.strip(), re.sub(r"\{(\w+)\}", lambda match: str(known[match[1]]), value.strip())


def _session(config: pytest.Config) -> Session:
    session: Session = config._tray_mock  # type: ignore[attr-defined]
    return session


def _start(config: pytest.Config, options: Any) -> None:
    if not hasattr(config, "_tray_mock"):
        config._tray_mock = Session(config)  # type: ignore[attr-defined]
        _session(config).start_early(options)


def pytest_addoption(parser: pytest.Parser) -> None:
    env = "Variables for the app, as NAME=value with {url}, {graphql_url} or {master_token}"
    parser.addini("tray_env", env, "linelist", [])
    parser.addini("tray_mock_seed", "The seed of the run's account, relative to this file")
    fixed = "Take over the server in TRAY_MOCK_URL for this run"
    parser.addini("tray_fixed_token", fixed, "bool", False)
    parser.addini("tray_strict", "Fail a test that tray-mock has a notice about", "bool", True)


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    _start(early_config, early_config.known_args_namespace)


def pytest_configure(config: pytest.Config) -> None:
    marker = "tray(**settings): settings for the test's savepoint, such as rate_limit=True"
    config.addinivalue_line("markers", marker)
    # A conftest.py that loads this plugin does so too late for the hook above.
    _start(config, config.option)


@pytest.fixture(scope="session")
def tray_mock(pytestconfig: pytest.Config) -> TrayMock:
    """The server: each worker's own, or with tray_fixed_token the one in TRAY_MOCK_URL."""
    return _session(pytestconfig).usual_run().server


@pytest.fixture(scope="session", autouse=True)
def _tray_run(request: pytest.FixtureRequest) -> None:
    """Takes over the server of an overridden `tray_mock` before any other fixture can use it."""
    session = _session(request.config)
    # It fails if that fixture has a narrower scope, and then each test asks for it.
    with suppress(pytest.fail.Exception):
        if session.is_fixed:
            session.run_on(request.getfixturevalue("tray_mock"))


def _settings(request: pytest.FixtureRequest) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    # The marker that is closest to the test wins.
    for marker in reversed(list(request.node.iter_markers("tray"))):
        if marker.args:
            raise TypeError("the marker `tray` takes keywords, such as rate_limit=True")
        settings |= marker.kwargs
    if isinstance(settings.get("seed"), (str, os.PathLike)):
        settings["seed"] = _session(request.config).path(settings["seed"])
    return settings


def _enter(request: pytest.FixtureRequest, server: TrayMock) -> Iterator[TestAccount]:
    session = _session(request.config)
    run = session.run_on(server)
    account = session.account = run.begin_test(_settings(request))
    with run.guard():
        yield account
    session.account = None
    # The test may have deleted it, or the server may be gone.
    with suppress(TrayMockError, ConnectionError):
        account.delete()


@pytest.fixture(autouse=True)
def _tray_savepoint(request: pytest.FixtureRequest) -> Iterator[object]:
    """pytest sets this up after all wider fixtures, and before the test's own."""
    if _session(request.config).has_savepoints_for_all or "tray_mock" in request.fixturenames:
        yield from _enter(request, request.getfixturevalue("tray_mock"))
    else:
        yield None


@pytest.fixture
def tray(tray_mock: TrayMock, request: pytest.FixtureRequest) -> Iterator[TestAccount]:
    """The run's account on the mock of Tray. All that the test does in it is undone afterwards."""
    if account := _session(request.config).account:
        yield account
    else:
        yield from _enter(request, tray_mock)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, Any, None]:
    _session(item.config).has_called = False
    yield
    _session(item.config).has_called = True


def _notice(account: TestAccount, item: pytest.Item) -> str | None:
    # The test may have deleted its account. An error here would end the run.
    with suppress(Exception):
        query = urlencode({"test": item.nodeid[-500:]})
        message: str | None = account._call("GET", f"notices?{query}")["message"]
        return message
    return None


def _fail(result: Any, message: str) -> None:
    if result.failed:
        result.sections.append(("tray-mock", message))
        return
    result.outcome, result.longrepr = "failed", message
    # With this, pytest would show the failure and not count it.
    vars(result).pop("wasxfail", None)


# First, so that it sees the result after xfail has had its say.
@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    outcome = yield
    if outcome.excinfo:
        return
    result, session = outcome.get_result(), _session(item.config)
    account = session.account
    if account and result.failed:
        result.sections.append(("tray-mock", account.report()))
    # A subtest's result comes while the test still runs.
    if result.when == "call" and not session.has_called:
        return
    # A refusal during set-up waits for the test's own result.
    if (result.when != "setup" or not result.passed) and (refusal := take_refusals()):
        _fail(result, refusal)
    elif account and result.when == "call" and result.passed and (notice := _notice(account, item)):
        if item.config.getini("tray_strict"):
            _fail(result, notice)
        else:
            # On the result, since xdist sends that to the process that prints.
            result.tray_notice = notice


def pytest_sessionfinish(session: pytest.Session) -> None:
    """No test was left to fail for it."""
    if refusal := take_refusals():
        _session(session.config).late_refusal = refusal
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter: Any) -> None:
    stats = terminalreporter.stats
    passed = [*stats.get("passed", []), *stats.get("xpassed", [])]
    notices = [result.tray_notice for result in passed if hasattr(result, "tray_notice")]
    notices += filter(None, [_session(terminalreporter.config).late_refusal])
    if notices:
        terminalreporter.section("notices from tray-mock", yellow=True)
        terminalreporter.line("\n".join(notices))
