"""The wording of a failed test's report."""

from __future__ import annotations

import json

from ._values import RecordedRequest, UnmatchedRequest

LONGEST_INPUT = 200


def request_entry(request: RecordedRequest) -> str:
    fields = ", ".join(request.fields) or "-"
    result = " ".join([str(request.status or "no reply"), *request.error_codes])
    sent = [values for values in request.inputs or [] if values]
    inputs = brief(sent if len(sent) > 1 else sent[0]) if sent else None
    heading = f"{fields}  token={request.caller}  {result}"
    return entry(heading, inputs, _delay(request), request.hint)


def unmatched_entry(request: UnmatchedRequest) -> str:
    return entry(f"{request.method} {request.path}  {request.status}", request.hint)


def entry(heading: str, *details: str | None) -> str:
    return "\n    ".join(_printable(line) for line in [heading, *details] if line)


def brief(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return _printable(f"{text[:LONGEST_INPUT]}..." if len(text) > LONGEST_INPUT else text)


def _delay(request: RecordedRequest) -> str | None:
    fault = request.fault
    if not fault or not fault.delay_ms:
        return None
    if request.status:
        return f"A fault held the reply for {fault.delay_ms} ms."
    effect = "The request has taken effect, and a" if fault.when == "after" else "A"
    return (
        f"{effect} fault holds the reply for {fault.delay_ms} ms."
        " A client with a shorter timeout gives up first."
    )


def _printable(text: str) -> str:
    """Escapes what could steer a terminal or fake a line."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
