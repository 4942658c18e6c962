"""The app that docs/testing.md tests."""

import os
import time
from types import SimpleNamespace

import requests

URL = os.environ.get("TRAY_URL", "https://tray.io/graphql")
MASTER = os.environ.get("TRAY_MASTER_TOKEN")
LEADS = "50100000-0000-4000-8000-000000000001"


def post(url, body, token=None):
    headers = token and {"Authorization": f"Bearer {token}"}
    reply = requests.post(url, json=body, headers=headers)
    if reply.status_code == 503:
        reply = requests.post(url, json=body, headers=headers)
    reply.raise_for_status()
    return reply.json()


def call(token, query, id=None):
    reply = post(URL, {"query": query, "variables": {"id": id}}, token)
    if "errors" in reply:
        raise RuntimeError(reply["errors"][0]["message"])
    return reply["data"] and next(iter(reply["data"].values()))


def sign_up(name):
    query = 'mutation ($id: String!) { createExternalUser(input: {name: "Test User", externalUserId: $id}) { userId } }'
    return SimpleNamespace(user_id=call(MASTER, query, name)["userId"], refresh_at=0)


def token_of(customer):
    if time.time() >= customer.refresh_at:
        query = "mutation ($id: ID!) { authorize(input: {userId: $id}) { accessToken } }"
        customer.token = call(MASTER, query, customer.user_id)["accessToken"]
        customer.refresh_at = time.time() + 47 * 3600
    return customer.token


def who_is(customer):
    return call(token_of(customer), "{ viewer { details { name } } }")["details"]["name"]


def install(customer):
    query = """mutation ($id: ID!) { createSolutionInstance(input: {solutionId: $id, instanceName: "Leads"}) {
      solutionInstance { id workflows { edges { node { triggerUrl } } } } } }"""
    customer.instance = call(token_of(customer), query, LEADS)["solutionInstance"]
    query = "mutation ($id: ID!) { generateAuthorizationCode(input: {userId: $id}) { authorizationCode } }"
    code = call(MASTER, query, customer.user_id)["authorizationCode"]
    return f"https://embedded.tray.io/external/solutions/acme/configure/{customer.instance['id']}?code={code}"


def enable(customer):
    query = """mutation ($id: ID!) { updateSolutionInstance(input: {
      solutionInstanceId: $id, enabled: true, errorOnEnablingWithMissingValues: true}) { __typename } }"""
    call(token_of(customer), query, customer.instance["id"])


def send_event(customer, event):
    post(customer.instance["workflows"]["edges"][0]["node"]["triggerUrl"], event)


def close_account(customer):
    call(
        MASTER,
        "mutation ($id: ID!) { removeExternalUser(input: {userId: $id}) { __typename } }",
        customer.user_id,
    )
