import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest
import requests
from tray_mock import TrayMock, TrayMockError

pytest_plugins = ["pytester"]

BINARY = str(Path(sys.executable).with_name("tray-mock"))
ASK = """
    import pytest, requests

    def ask(tray, token, query="{ __typename }"):
        headers = {"Authorization": f"Bearer {token}"}
        return requests.post(tray.graphql_url, json={"query": query}, headers=headers).status_code
"""


@pytest.fixture
def project(pytester):
    pytester.makeini("[pytest]\ntray_mock_seed = tray.yaml")
    (pytester.path / "tray.yaml").write_bytes(subprocess.check_output([BINARY, "seed", "example"]))
    return pytester


def test_readme_runs_as_pasted(project):
    readme = metadata.metadata("tray-mock").get_payload()
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", readme, re.DOTALL))
    project.makefile(".ini", pytest=blocks["ini"])
    project.makepyfile(blocks["python"])
    project.runpytest_subprocess().assert_outcomes(passed=1)


@pytest.mark.parametrize("workers", ["0", "2"])
def test_seeded_token_acts_in_each_tests_account(project, workers):
    tests = """
    @pytest.mark.parametrize("turn", range(4))
    def test_fresh(tray, tray_mock, turn):
        assert tray.users()[0].access_token == "customer-1-token"
        assert ask(tray, "customer-1-token") == 200
        tray.set_clock("2100-01-01T00:00:00Z")
        assert ask(tray, "customer-1-token") == 403
        assert len(tray.requests()) == 2
        assert len(tray_mock.account().users()[0].access_token) == 64
    """
    project.makepyfile(ASK + tests)
    project.runpytest_subprocess("--numprocesses", workers).assert_outcomes(passed=4)


def test_report_lists_its_own_unmatched_requests_and_escapes_control_characters(project):
    tests = r"""
    def test_earlier(tray):
        requests.get(tray.url + "/" + "of-an-earlier-test")

    def test_fails(tray):
        ask(tray, "mistyped")
        ask(tray, tray.master_token, "{ \x1b[2J }")
        assert False
    """
    project.makepyfile(ASK + tests)
    output = project.runpytest_subprocess().stdout
    unmatched = ["*reached no account*", "  POST /graphql  403", "*This token is unknown*"]
    output.fnmatch_lines(["*tray-mock received*", r"*\u{1b}*", *unmatched])
    assert "\x1b" not in output.str() and "/of-an-earlier-test" not in output.str()


def test_failure_with_sockets_disabled_does_not_end_the_run(project):
    project.makepyfile("""
        import pytest_socket

        def test_fails(tray):
            pytest_socket.disable_socket()
            assert False

        def test_next(tray):
            assert tray.users()
    """)
    result = project.runpytest_subprocess()
    result.assert_outcomes(failed=1, passed=1)
    result.stdout.fnmatch_lines(["*tray-mock received*"])


def test_pytest_6_fails_only_the_tests_that_use_the_fixture(project):
    project.makepyfile("def test_plain(): pass\ndef test_fixture(tray): pass")
    old = Path(sys.prefix).with_name("pytest6") / "bin/pytest"
    result = project.run(old)
    result.assert_outcomes(passed=1, errors=1)
    result.stdout.fnmatch_lines(["*need pytest 7 or later, and this is 6.*"])


def test_connect_uses_a_running_server_and_leaves_it_running(tray_mock, monkeypatch):
    monkeypatch.setenv("TRAY_MOCK_URL", tray_mock.url + "/")
    with TrayMock.connect() as mock, pytest.raises(TrayMockError, match="unknown"):
        TrayMock.connect(mock.url, "wrong")
    assert tray_mock.account().unmatched(last=1)[0].path == "/_mock/clock"
    tray_mock.clear_unmatched()
    assert tray_mock.unmatched() == []
    monkeypatch.delenv("TRAY_MOCK_URL")
    with pytest.raises(TrayMockError, match="TRAY_MOCK_URL"):
        TrayMock.connect()


def test_fault_skips_and_has_its_own_headers_and_body(tray):
    fault = tray.add_fault(status=429, skip=1, headers={"Retry-After": "2"}, body={"my_key": 1})
    assert (fault.skip, fault.body) == (1, {"my_key": 1})
    url = f"{tray.url}/core/v1/connectors"
    headers = {"Authorization": f"Bearer {tray.master_token}"}
    assert requests.get(url, headers=headers, timeout=10).ok
    reply = requests.get(url, headers=headers, timeout=10)
    assert (reply.headers["Retry-After"], reply.json()) == ("2", {"my_key": 1})
