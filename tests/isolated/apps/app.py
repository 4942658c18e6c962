"""An app that knows nothing of the mock. Its argument names the client that it uses."""

import importlib
import json
import os
import ssl
import sys
import urllib.request

URL = "https://eu1.tray.io/graphql"
BODY = {"query": "{ __typename }"}
HEADERS = {
    "Authorization": f"Bearer {os.environ['TRAY_MOCK_MASTER_TOKEN']}",
    "Content-Type": "application/json",
}

if sys.argv[1] == "strict-urllib":
    context = ssl.create_default_context()
    context.verify_flags |= ssl.VERIFY_X509_STRICT
    request = urllib.request.Request(URL, json.dumps(BODY).encode(), HEADERS)
    print(urllib.request.urlopen(request, context=context).read().decode())
elif sys.argv[1] == "gql":
    from gql import Client, gql
    from gql.transport.aiohttp import AIOHTTPTransport

    client = Client(transport=AIOHTTPTransport(URL, headers=HEADERS))
    print(json.dumps({"data": client.execute(gql(BODY["query"]))}, separators=(",", ":")))
else:
    print(importlib.import_module(sys.argv[1]).post(URL, json=BODY, headers=HEADERS).text)
