"""Install the tray-mock wheel first, as packages/python/README.md says. It brings `tray`."""

from datetime import timedelta

import pytest
import requests

FIND = "query ($id: String!) { users(criteria: {externalUserId: $id}) { edges { node { id } } } }"
CREATE = """mutation ($id: String!) {
  createExternalUser(input: {name: "Test User", externalUserId: $id}) { userId }
}"""
WHO_AM_I = "{ viewer { details { name } } }"


def send(tray, token, query, **variables):
    body, headers = {"query": query, "variables": variables}, {"Authorization": f"Bearer {token}"}
    response = requests.post(tray.graphql_url, json=body, headers=headers, timeout=10)
    response.raise_for_status()
    return response.json()["data"]


def ensure_user(tray, external_id, tries=3):
    """Stands for your own code. A failed create may have worked, so each try looks first."""
    try:
        if found := send(tray, tray.master_token, FIND, id=external_id)["users"]["edges"]:
            return found[0]["node"]["id"]
        return send(tray, tray.master_token, CREATE, id=external_id)["createExternalUser"]["userId"]
    except requests.RequestException:
        if tries == 1:
            raise
        return ensure_user(tray, external_id, tries - 1)


def test_user_token_expires_after_two_days(tray):
    user = tray.add_user(name="Test User", external_user_id="customer-1")
    assert send(tray, user.access_token, WHO_AM_I)["viewer"]["details"]["name"] == "Test User"

    tray.advance_clock(timedelta(days=2))
    with pytest.raises(requests.HTTPError, match="403"):
        send(tray, user.access_token, WHO_AM_I)


def test_retry_after_a_lost_reply_finds_the_user(tray):
    tray.add_fault(field="createExternalUser", status=500, when="after")

    user_id = ensure_user(tray, "customer-1")
    assert [user.id for user in tray.users()] == [user_id]
    assert [it.status for it in tray.requests(field="createExternalUser")] == [500]
