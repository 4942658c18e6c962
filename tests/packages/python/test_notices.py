"""A test that proved nothing is told so, and a report says what was sent."""

import re
import time
from datetime import datetime, timezone

import pytest
import requests
from freezegun import freeze_time
from tray_mock import TrayMockError

pytest_plugins = ["pytester"]

TESTS = """
    import pytest, requests

    def ask(tray):
        headers = {"Authorization": f"Bearer {tray.master_token}"}
        return requests.post(tray.graphql_url, json={"query": "{__typename}"}, headers=headers)

    def test_unfired(tray):
        tray.add_fault(field="authorize", status=500)

    def test_fired(tray):
        tray.add_fault(status=500, times=None)
        ask(tray)

    def test_cleared(tray):
        tray.add_fault(status=500)
        tray.clear_faults()

    def test_deleted(tray):
        tray.delete()

    @pytest.mark.tray(rate_limit=True)
    def test_limited(tray):
        tray.freeze_clock()
        assert ["Rate limit" in ask(tray).text for _ in range(51)] == [False] * 50 + [True]
"""


def ask(tray, query="{ __typename }", timeout=10):
    headers = {"Authorization": f"Bearer {tray.master_token}"}
    return requests.post(tray.graphql_url, json={"query": query}, headers=headers, timeout=timeout)


@pytest.mark.parametrize("workers", ["0", "2"])
def test_passing_test_that_proved_nothing_gets_a_notice_and_no_warning(pytester, workers):
    pytester.makepyfile(TESTS)
    result = pytester.runpytest_subprocess(
        "-W", "error", "--strict-markers", "-n", workers, "-o", "tray_strict=false"
    )
    result.assert_outcomes(passed=5)
    output = result.stdout.str()
    noticed = re.findall(r'(\w+)" may have proved nothing', output)
    assert sorted(noticed) == ["test_unfired"]
    assert 'never fired: {"field":"authorize"' in output


def test_notice_is_a_failure_by_default(pytester):
    pytester.makepyfile(TESTS)
    pytester.runpytest_subprocess().assert_outcomes(passed=4, failed=1)


def test_fixed_token_gives_a_running_server_the_projects_seed(pytester, tray_mock, monkeypatch):
    monkeypatch.setenv("TRAY_MOCK_URL", tray_mock.url)
    pytester.makeini("[pytest]\ntray_fixed_token = true\ntray_mock_seed = tray.yaml")
    pytester.makefile(".yaml", tray="users: [{name: Seeded, externalUserId: s}]")
    pytester.makepyfile(f"""
        def test_seeded(tray):
            assert (tray.url, tray.users()[0].name) == ({tray_mock.url!r}, "Seeded")
    """)
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_list_that_has_lost_entries_raises_and_a_whole_one_comes_back(tray):
    instance = {"name": "Disabled", "solution_id": "50100000-0000-4000-8000-000000000001"}
    user = tray.add_user(name="A", external_user_id="a", solution_instances=[instance])
    ask(tray, 'mutation { removeExternalUser(input: {userId: "b"}) { clientMutationId } }')
    for _ in range(1001):
        ask(tray)
        requests.get(user.solution_instances[0].workflows[0].trigger_url, timeout=10)
    with pytest.raises(TrayMockError, match="last.*clear_requests"):
        tray.requests(field="removeExternalUser")
    with pytest.raises(TrayMockError, match="clear_deliveries"):
        tray.deliveries(refused=True)
    with pytest.raises(TrayMockError, match="clear_unmatched"):
        tray.unmatched()
    assert tray.requests(field="authorize") == []
    assert tray.report().count("Older ones are left out") == 3
    tray.clear_unmatched()


def test_report_shows_inputs_explains_a_delay_and_names_another_server(tray, monkeypatch):
    monkeypatch.setenv("TRAY_MOCK_URL", "http://localhost:1")
    assert "TRAY_MOCK_URL names http://localhost:1," in tray.report()

    where = {"externalUserId": "wrong"}
    fault = tray.add_fault(field="createExternalUser", where=where, when="after", delay_ms=30_000)
    assert fault.where == where
    create = 'mutation { createExternalUser(input: {name: "A", externalUserId: "wrong"}) {userId} }'
    with pytest.raises(requests.Timeout):
        ask(tray, create, timeout=0.1)
    while not tray.requests():
        pass
    assert tray.requests()[0].inputs == [{"name": "A", "externalUserId": "wrong"}]
    assert re.search(r'no reply\n.*"wrong".*\n.*has taken effect.*30000 ms', tray.report())


@pytest.fixture
def new_york():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "EST5")
        time.tzset()
        yield
    time.tzset()


def test_naive_time_is_the_one_that_the_app_sees_with_and_without_freezegun(tray, new_york):
    tray.freeze_clock()
    noon = datetime.fromisoformat("2030-01-01T12:00:00")
    assert tray.set_clock(noon).now == datetime(2030, 1, 1, 17, tzinfo=timezone.utc)
    with freeze_time(noon):
        assert tray.set_clock(datetime.now()).now == datetime.now(timezone.utc)
