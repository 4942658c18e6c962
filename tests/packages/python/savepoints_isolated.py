"""Planted bugs must fail, and the same tests must pass without them.

Some name Tray's hosts, so tests/packages/run runs this file where only loopback exists.
"""

import json
import socket

import pytest
from tray_mock import TrayMock

pytest_plugins = ["pytester"]

assert [name for _, name in socket.if_nameindex()] == ["lo"]

ENV = "[pytest]\ntray_env =\n  TRAY_URL={graphql_url}\n  TRAY_MASTER_TOKEN={master_token}\n"
APP = """
    import os, requests

    URL, TOKEN = os.environ["TRAY_URL"], os.environ["TRAY_MASTER_TOKEN"]

    def call(query, token=TOKEN):
        return requests.post(URL, json={"query": query}, headers={"Authorization": f"Bearer {token}"})

    def sign_up(id):
        fields = 'createExternalUser(input: {name: "A", externalUserId: "%s"}) { userId }' % id
        return call("mutation { %s }" % fields).json()["data"]["createExternalUser"]["userId"]

    def close(id):
        if "BUG" not in os.environ:
            call('mutation { removeExternalUser(input: {userId: "%s"}) { __typename } }' % id)

    def ids():
        edges = call("{ users { edges { node { id } } } }").json()["data"]["users"]["edges"]
        return [edge["node"]["id"] for edge in edges]
"""


@pytest.fixture
def project(pytester, monkeypatch):
    # The projects are no workers of the run that tests them.
    monkeypatch.delenv("PYTEST_XDIST_WORKER", raising=False)
    pytester.makeini(ENV)
    pytester.makepyfile(app=APP)
    return pytester


def assert_bug_shows(project, monkeypatch, count, *options):
    project.runpytest_subprocess(*options).assert_outcomes(passed=count)
    monkeypatch.setenv("BUG", "1")
    project.runpytest_subprocess(*options).assert_outcomes(failed=count)


@pytest.mark.parametrize("workers", ["0", "2"])
def test_user_from_set_up_class_is_in_each_test(project, monkeypatch, workers):
    project.makepyfile("""
        import unittest, app

        class Closing(unittest.TestCase):
            @classmethod
            def setUpClass(cls):
                cls.user = app.sign_up("wide")

            def setUp(self):
                self.own = app.sign_up("own")

            def test_one(self):
                assert app.ids() == [self.user, self.own]
                app.close(self.user)
                assert app.ids() == [self.own]

            test_two = test_three = test_one
    """)
    assert_bug_shows(project, monkeypatch, 3, "-n", workers)


def test_with_no_settings_an_app_that_reads_the_token_once_acts_in_each_test(project, monkeypatch):
    project.makeini("[pytest]")
    project.makepyfile("""
        import os, pytest

        @pytest.mark.parametrize("turn", range(2))
        def test_closing(tray, turn):
            os.environ.update(TRAY_URL=tray.graphql_url, TRAY_MASTER_TOKEN=tray.master_token)
            import app
            app.close(app.sign_up("a"))
            assert tray.users() == []
    """)
    assert_bug_shows(project, monkeypatch, 2)


def test_django_reads_the_mocks_settings_and_not_the_shells(project, monkeypatch):
    monkeypatch.setenv("TRAY_URL", "https://tray.io/graphql")
    monkeypatch.setenv("TRAY_MASTER_TOKEN", "of-the-shell")
    django = "DJANGO_SETTINGS_MODULE = settings\npythonpath = .\n"
    project.makeini(ENV + django)
    project.makepyfile(settings="import app\nSECRET_KEY = 'key'")
    project.makepyfile("""
        import app
        from django.test import SimpleTestCase

        class Closing(SimpleTestCase):
            def test_closing(self):
                app.close(app.sign_up("a"))
                assert app.ids() == []
    """)
    assert_bug_shows(project, monkeypatch, 1)

    # The last release's set-up comes too late for Django, and now says so.
    project.makeini(f"[pytest]\ntray_fixed_token = true\n{django}")
    result = project.runpytest_subprocess()
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["*tried to connect to tray.io,*"])


def test_nothing_in_a_run_changes_a_shared_server(project, monkeypatch, tmp_path):
    project.makeini("[pytest]\ntray_fixed_token = true")
    project.makepyfile("""
        import os, subprocess, sys, unittest, app

        app.sign_up("at-import")

        class Wiping(unittest.TestCase):
            @classmethod
            def tearDownClass(cls):
                for id in app.ids():
                    app.close(id)
                late = "import app, itertools\\nfor n in range(30): app.sign_up(n); print(flush=True)"
                cls.job = subprocess.Popen([sys.executable, "-c", late], stdout=subprocess.PIPE)
                cls.job.stdout.readline()

            def test_old_token(self):
                app.sign_up("of-a-test")
                refused = app.call("{ __typename }", os.environ["OLD_TOKEN"])
                assert "a test run has the server" in refused.headers["Tray-Mock-Hint"]
    """)
    with TrayMock.start(state_file=tmp_path / "state.json") as shared:
        user = shared.add_user(name="Of the stack", external_user_id="kept")
        monkeypatch.setenv("TRAY_MOCK_URL", shared.url)
        monkeypatch.setenv("TRAY_URL", shared.graphql_url)
        monkeypatch.setenv("TRAY_MASTER_TOKEN", shared.master_token)
        monkeypatch.setenv("OLD_TOKEN", user.access_token)
        for options in [[], ["-n", "1"]]:
            project.runpytest_subprocess(*options).assert_outcomes(passed=1)
        # The server is free as soon as pytest has ended.
        shared.account(borrow_master_token=True).delete()
        assert shared.requests() == []
    saved = json.loads((tmp_path / "state.json").read_text())
    assert [one["id"] for one in saved["users"]] == [user.id]


@pytest.mark.parametrize("variable", ["UNUSED", "HTTPS_PROXY"])
def test_swallowed_connection_to_tray_fails_its_test(project, monkeypatch, variable):
    monkeypatch.setenv(variable, "http://localhost:1")
    project.makepyfile("""
        import asyncio, contextlib, urllib.request, aiohttp, httpx, pytest, requests

        def with_aiohttp(url):
            async def get():
                async with aiohttp.ClientSession() as session:
                    await session.get(url)
            asyncio.run(get())

        @pytest.mark.parametrize("get", [requests.get, httpx.get, urllib.request.urlopen, with_aiohttp])
        def test_escapes(get):
            with contextlib.suppress(Exception):
                get("https://api.eu1.tray.io/")

        def test_next():
            pass
    """)
    result = project.runpytest_subprocess()
    result.assert_outcomes(failed=4, passed=1)
    result.stdout.fnmatch_lines(["*tried to connect to api.eu1.tray.io,*"])


def test_connection_outside_a_test_fails_the_run(project):
    project.makeconftest("""
        import contextlib, socket

        def pytest_runtest_logfinish():
            with contextlib.suppress(OSError):
                socket.getaddrinfo("a.trayapp.io", 443)
    """)
    project.makepyfile("def test_plain(): pass")
    result = project.runpytest_subprocess()
    assert result.ret == 1
    result.stdout.fnmatch_lines(["*tried to connect to a.trayapp.io,*"])


@pytest.mark.parametrize("option", ["--disable-socket", "--allow-hosts=192.0.2.1"])
def test_savepoint_needs_no_leave_from_pytest_socket(project, option):
    project.makepyfile("def test_plain(): pass\ndef test_tray(tray): assert tray.users() == []")
    project.runpytest_subprocess(option).assert_outcomes(passed=2)


def test_strict_judges_a_whole_test_and_counts_its_failure(project):
    project.makepyfile("""
        import pytest, app

        def test_subtests(tray, subtests):
            tray.add_fault(status=500, skip=1)
            for status in [200, 500]:
                with subtests.test():
                    assert app.call("{ __typename }").status_code == status

        @pytest.mark.xfail
        def test_xfail(tray):
            tray.add_fault(status=500)
    """)
    result = project.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["FAILED*test_xfail*"])
    assert result.ret == 1


def test_test_that_asks_for_nothing_starts_no_server(pytester, monkeypatch):
    monkeypatch.setenv("TRAY_MOCK_BIN", "/nothing")
    pytester.makepyfile("def test_plain(): pass")
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
    pytester.makeini("[pytest]\ntray_env = TRAY_URL={graphqlUrl}")
    monkeypatch.delenv("TRAY_MOCK_BIN")
    pytester.runpytest_subprocess().stderr.fnmatch_lines(["*'TRAY_URL'*{graphql_url}*"])
