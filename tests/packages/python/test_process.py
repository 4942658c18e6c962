import subprocess
import sys
import time
from pathlib import Path

import pytest
import requests
from tray_mock import TrayMock, TrayMockError

pytest_plugins = ["pytester"]


def test_server_that_cannot_start_gives_its_stderr():
    with pytest.raises(TrayMockError, match="unknown field `user`"):
        TrayMock.start(seed={"user": []})


def test_options_reach_the_server_and_variables_do_not(monkeypatch):
    monkeypatch.setenv("TRAY_MOCK_SEED", "missing.yaml")
    with TrayMock.start(master_token="chosen", test_users_by_default=True) as mock:
        assert mock.master_token == "chosen"
        assert mock.add_user(name="A", external_user_id="a").is_test_user
    with pytest.raises(ConnectionError):
        mock.clock()


def test_server_does_not_outlive_a_killed_process():
    script = "import tray_mock; print(tray_mock.TrayMock.start().url, flush=True); input()"
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", script], stdin=pipe, stdout=pipe) as tests:
        health = tests.stdout.readline().decode().strip() + "/_mock/health"
        assert requests.get(health, timeout=10).ok
        tests.kill()
    deadline = time.monotonic() + 30
    with pytest.raises(requests.ConnectionError):
        while time.monotonic() < deadline:
            requests.get(health, timeout=10)


@pytest.mark.parametrize("workers", ["0", "2"])
def test_plugin_takes_a_seed_isolates_tests_and_explains_a_failure(pytester, workers):
    pytester.makeini("[pytest]\ntray_mock_seed = seeds/tray.yaml")
    seed = pytester.mkdir("seeds") / "tray.yaml"
    seed.write_text("users: [{name: Seeded, externalUserId: s}]")
    pytester.makepyfile("""
        import pytest, requests

        @pytest.mark.parametrize("turn", range(3))
        def test_alone(tray, turn):
            tray.add_user(name="Added", external_user_id="same")
            assert [it.name for it in tray.users()] == ["Seeded", "Added"]

        def test_fails(tray):
            headers = {"Authorization": f"Bearer {tray.master_token}"}
            requests.post(tray.graphql_url, json={"query": "{ usrs }"}, headers=headers)
            assert False
    """)
    result = pytester.runpytest_subprocess("--numprocesses", workers)
    result.assert_outcomes(passed=3, failed=1)
    result.stdout.fnmatch_lines(["*Requests that tray-mock received*", "*Cannot query field*usrs*"])


def test_package_finds_its_binary_after_pip_install_target():
    target = Path(sys.prefix).with_name("target")
    script = "import tray_mock; print(tray_mock.TrayMock.start().users())"
    # -S leaves out this environment's own copy.
    command = [sys.executable, "-S", "-c", script]
    assert subprocess.check_output(command, env={"PYTHONPATH": str(target)}, timeout=60) == b"[]\n"
