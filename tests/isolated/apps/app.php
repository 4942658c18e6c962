<?php
// An app that knows nothing of the mock. It uses PHP's curl, as Guzzle does.

$request = curl_init("https://tray.io/graphql");
curl_setopt($request, CURLOPT_HTTPHEADER, ["Authorization: Bearer " . getenv("TRAY_MOCK_MASTER_TOKEN"), "Content-Type: application/json"]);
curl_setopt($request, CURLOPT_POSTFIELDS, '{"query": "{ __typename }"}');
curl_exec($request) or exit(curl_error($request));
