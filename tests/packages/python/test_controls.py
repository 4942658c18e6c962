from datetime import datetime, timedelta, timezone

import pytest
import requests
from freezegun import freeze_time
from tray_mock import Clock, RestRequest, TrayMockError

SEED = {
    "services": [{"id": "crm", "name": "crm"}],
    "solutions": [
        {
            "id": "s",
            "title": "S",
            "configSlots": [{"externalId": "map", "title": "Map"}],
            "authSlots": [{"externalId": "login", "title": "Login"}],
            "workflows": [{"name": "W", "webhook": True}],
        }
    ],
}


def ask(tray):
    headers = {"Authorization": f"Bearer {tray.master_token}"}
    body = {"query": "{ users { edges { cursor } } }"}
    return requests.post(tray.graphql_url, json=body, headers=headers, timeout=10)


def test_users_are_typed_and_their_own_values_keep_their_keys(tray_mock):
    others = [{"name": "Other", "externalUserId": str(n)} for n in range(1000)]
    tray = tray_mock.account(seed=SEED | {"users": others})
    instance = {
        "name": "Mine",
        "solution_id": "s",
        "config_values": [{"external_id": "map", "value": {"first_name": 1}}],
        "authValues": [{"externalId": "login", "authId": "a"}],
    }
    user = tray.add_user(
        name="Zoë",
        external_user_id="z",
        authorization_codes=[{"code": "c"}],
        authentications=[{"id": "a", "name": "CRM", "service_id": "crm"}],
        solution_instances=[instance],
    )
    assert user.solution_instances[0].config_values == {"map": {"first_name": 1}}
    assert user.solution_instances[0].auth_values == {"login": user.authentications[0].id}
    assert tray.users()[1000:] == tray.users(search="zoë") == [user]
    assert tray.redeem_code("c") == user.id
    with pytest.raises(TrayMockError, match="already used") as refusal:
        tray.redeem_code("c")
    assert (refusal.value.code, refusal.value.status) == ("code_used", 410)


def test_clock_moves_whatever_the_proxy_variables_say(tray, monkeypatch):
    monkeypatch.setenv("http_proxy", "http://proxy.test:1")
    monkeypatch.setenv("no_proxy", "")
    start = datetime(2030, 1, 1, tzinfo=timezone.utc)
    tray.freeze_clock()
    tray.set_clock(start)
    tray.advance_clock(timedelta(days=1, milliseconds=500))
    assert tray.clock() == Clock(start + timedelta(days=1, milliseconds=500), frozen=True)
    assert not tray.unfreeze_clock().frozen


def test_faults_and_the_journal_are_listed_and_cleared(tray):
    fault = tray.add_fault(field="users", status=503, times=None)
    assert [ask(tray).status_code, ask(tray).status_code] == [503, 503]
    assert tray.faults() == [fault] == [tray.requests(last=1)[0].fault]
    tray.clear_faults()
    ask(tray)
    assert [it.status for it in tray.requests(field="users")] == [503, 503, 200]
    tray.clear_requests()
    assert tray.requests() == []


def test_deliveries_rest_and_the_expiring_auth_message(tray_mock):
    tray = tray_mock.account(seed=SEED)
    user = tray.add_user(
        name="A",
        external_user_id="a",
        authentications=[{"id": "a/1", "name": "CRM", "service_id": "crm"}],
        solution_instances=[{"name": "Mine", "solution_id": "s", "enabled": True}],
    )
    url = user.solution_instances[0].workflows[0].trigger_url
    assert url.startswith(tray.url)
    # The trigger stands in for the app's receiver.
    assert tray.send_expiring_auth("a/1", url=f"{url}/hook") == 200
    [delivery] = tray.deliveries(last=1)
    assert (delivery.path, delivery.body["user_id"]) == ("/hook", user.id)
    requests.post(url, data=b"\xff", timeout=10)
    assert tray.deliveries(last=1)[0].body_base64 == "/w=="
    tray.clear_deliveries()
    assert tray.deliveries() == []

    headers = {"Authorization": f"Bearer {user.access_token}"}
    requests.get(f"{tray.url}/core/v1/connectors", headers=headers, timeout=10)
    assert tray.requests()[0].rest == RestRequest("GET", "/core/v1/connectors", None)


def test_state_is_published_restored_reset_and_deleted(tray_mock):
    tray = tray_mock.account()
    assert tray.publish_solution("a/b", "title: New")["id"] == "a/b"
    saved = tray.state()
    tray.reset()
    assert tray.state() != saved
    tray.set_state(saved)
    assert tray.state() == saved
    tray.delete()
    with pytest.raises(TrayMockError, match="unknown"):
        tray.state()


def test_dialog_is_finished_and_waiting_ends_with_the_report_under_a_frozen_clock(tray):
    tray.add_user(name="A", external_user_id="a", authorization_codes=[{"code": "of-the-dialog"}])
    saved = tray.finish_auth_dialog("/external/auth/create/p?code=of-the-dialog", name="Team")
    [made] = tray.users()[0].authentications
    assert (made.id, made.name) == (saved["authId"], "Team")
    with freeze_time(), pytest.raises(TrayMockError, match="0 of 1 requests for users.\nRequests"):
        tray.wait_for_requests(field="users", timeout=0.05)
