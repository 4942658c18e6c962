from dataclasses import replace

import pytest
import requests

FIND = "query ($id: String!) { users(criteria: {externalUserId: $id}) { edges { node { id } } } }"
CREATE = """mutation ($id: String!) {
  createExternalUser(input: {name: "Test User", externalUserId: $id}) { userId }
}"""
AUTHORIZE = "mutation ($id: ID!) { authorize(input: {userId: $id}) { accessToken } }"
WHO_AM_I = "{ viewer { details { name } } }"


def ensure_user(tray, external_id, tries=3):
    """Stands for your own code. A failed create may have worked, so each try looks first."""
    try:
        if found := tray.graphql(FIND, id=external_id)["users"]["edges"]:
            return found[0]["node"]["id"]
        return tray.graphql(CREATE, id=external_id)["createExternalUser"]["userId"]
    except requests.RequestException:
        if tries == 1:
            raise
        return ensure_user(tray, external_id, tries - 1)


def test_user_token_expires_after_two_days(tray):
    minted = tray.graphql(AUTHORIZE, id=ensure_user(tray, "customer-1"))
    user = replace(tray, token=minted["authorize"]["accessToken"])
    assert user.graphql(WHO_AM_I)["viewer"]["details"]["name"] == "Test User"

    tray.send("POST", "/_mock/clock", {"advanceSeconds": 2 * 24 * 3600})
    with pytest.raises(requests.HTTPError, match="403"):
        user.graphql(WHO_AM_I)


def test_retry_after_a_lost_reply_finds_the_user(tray):
    fault = {"field": "createExternalUser", "status": 500, "when": "after"}
    tray.send("POST", "/_mock/faults", fault)

    user_id = ensure_user(tray, "customer-1")
    assert [user["id"] for user in tray.send("GET", "/_mock/state")["users"]] == [user_id]
    creates = tray.send("GET", "/_mock/requests?field=createExternalUser")["requests"]
    assert [request["status"] for request in creates] == [500]
