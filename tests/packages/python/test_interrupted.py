"""An interrupted run leaves no account behind, and still reports."""

import os
import signal
import subprocess
import sys
import time

import pytest
from tray_mock import TrayMockError

pytest_plugins = ["pytester"]

TESTS = """
    import signal
    import time

    # A background job ignores SIGINT, and this run would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)

    def test_fails(tray):
        assert "earlier" == "failure"

    def test_waits(tray):
        print("\\nwaiting", flush=True)
        time.sleep(600)
"""


def start_waiting(pytester, *options):
    pytester.makepyfile(TESTS)
    command = [sys.executable, "-m", "pytest", "-s", "-W", "error", *options]
    tests = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True)
    assert "waiting\n" in tests.stdout
    return tests


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_killed_run_frees_a_shared_server(pytester, tray_mock, monkeypatch, number):
    monkeypatch.setenv("TRAY_MOCK_URL", tray_mock.url)
    options = ["-o", "tray_fixed_token=true", "--allow-hosts=127.0.0.1,::1"]
    with start_waiting(pytester, *options) as tests:
        try:
            with pytest.raises(TrayMockError, match="DELETE /_mock/accounts"):
                tray_mock.account(borrow_master_token=True)
        finally:
            tests.send_signal(number)
    # A run that starts straight away waits for the lease.
    pytester.makepyfile(test_next="def test_next(tray): pass")
    pytester.runpytest_subprocess(*options, "test_next.py").assert_outcomes(passed=1)
    deadline = time.monotonic() + 30
    while True:
        try:
            tray_mock.account(borrow_master_token=True).delete()
            break
        except TrayMockError:
            assert time.monotonic() < deadline


def test_ctrl_c_ends_pytest_as_usual_and_keeps_earlier_failures(pytester):
    with start_waiting(pytester) as tests:
        os.killpg(tests.pid, signal.SIGINT)
        output = tests.stdout.read()
    assert tests.returncode == 2
    assert "'earlier' == 'failure'" in output and "ConnectionRefusedError" not in output


def test_teardown_survives_a_server_that_is_gone(pytester):
    pytester.makepyfile("def test_stops(tray, tray_mock): tray_mock.stop()")
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
