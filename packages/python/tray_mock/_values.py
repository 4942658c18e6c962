"""What the controls return."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any, TypeVar

from ._http import camel

T = TypeVar("T")


@dataclass(frozen=True)
class Clock:
    now: datetime
    frozen: bool


@dataclass(frozen=True)
class Authentication:
    id: str
    name: str
    service_id: str
    service_environment_id: str
    scopes: list[str]
    hidden: bool
    custom_fields: Any


@dataclass(frozen=True)
class Workflow:
    id: str
    source_workflow_id: str
    trigger_url: str | None


@dataclass(frozen=True)
class SolutionInstance:
    id: str
    name: str
    solution_id: str
    enabled: bool
    created: datetime
    config_values: dict[str, Any]
    """By the slot's external id, and not stringified."""
    auth_values: dict[str, str]
    """The authentication's id in each slot."""
    workflows: list[Workflow]


@dataclass(frozen=True)
class User:
    id: str
    name: str
    external_user_id: str
    is_test_user: bool
    access_tokens: list[str]
    """The live ones, the soonest to expire first."""
    authorization_codes: list[str]
    authentications: list[Authentication]
    solution_instances: list[SolutionInstance]

    @property
    def access_token(self) -> str:
        """The token that lasts longest."""
        if not self.access_tokens:
            raise LookupError(f"the user {self.external_user_id} has no live access token")
        return self.access_tokens[-1]


@dataclass(frozen=True)
class Fault:
    field: str | None
    times: int | None
    when: str
    delay_ms: int | None
    status: int | None
    error: str | None
    disconnect: bool
    skip: int = 0
    headers: dict[str, str] | None = None
    body: Any = None
    where: dict[str, Any] | None = None
    user_id: str | None = None


@dataclass(frozen=True)
class UnmatchedRequest:
    """A refused request that reached no account's journal, as for a wrong token or path."""

    time: datetime
    method: str
    path: str
    status: int
    hint: str


@dataclass(frozen=True)
class Delivery:
    time: datetime
    solution_instance_id: str
    source_workflow_id: str
    method: str
    path: str
    query: dict[str, str | list[str]]
    headers: dict[str, str]
    body: Any
    """JSON or a form as its value, other text as a string, and otherwise None."""
    status: int
    body_base64: str | None = None
    """The body's bytes, where they are not text."""
    hint: str | None = None
    """Why the mock refused it, if it did."""
    fault: Fault | None = None


@dataclass(frozen=True)
class RestRequest:
    method: str
    path: str
    body: dict[str, Any] | None


@dataclass(frozen=True)
class RecordedRequest:
    time: datetime
    fields: list[str]
    operation_name: str | None
    document: str | None
    variables: dict[str, Any] | None
    rest: RestRequest | None
    caller: str
    user_id: str | None
    user_name: str | None
    status: int | None
    error_codes: list[str]
    hint: str | None
    fault: Fault | None
    inputs: list[dict[str, Any]] = field(default_factory=list)
    """For each of `fields`: its `input`, or else all its arguments, with variables filled in."""


def _read(kind: type[T], sent: dict[str, Any], **special: Any) -> T:
    names = [known.name for known in fields(kind)]  # type: ignore[arg-type]
    return kind(**{name: sent.get(camel(name)) for name in names} | special)


def _time(text: str) -> datetime:
    # Before Python 3.11, fromisoformat takes no Z and at most six digits of a fraction.
    return datetime.fromisoformat(re.sub(r"(\.\d{6})\d+", r"\1", text).replace("Z", "+00:00"))


def _config_value(sent: dict[str, Any]) -> Any:
    try:
        return json.loads(sent["rawValue"]) if "rawValue" in sent else sent.get("value")
    except ValueError:
        return sent["rawValue"]


def read_instance(sent: dict[str, Any]) -> SolutionInstance:
    return _read(
        SolutionInstance,
        sent,
        created=_time(sent["created"]),
        config_values={item["externalId"]: _config_value(item) for item in sent["configValues"]},
        auth_values={item["externalId"]: item["authId"] for item in sent["authValues"]},
        workflows=[_read(Workflow, item) for item in sent["workflows"]],
    )


def read_user(sent: dict[str, Any]) -> User:
    return _read(
        User,
        sent,
        access_tokens=[item["token"] for item in sent.get("accessTokens", [])],
        authorization_codes=[item["code"] for item in sent.get("authorizationCodes", [])],
        authentications=[_read(Authentication, item) for item in sent.get("authentications", [])],
        solution_instances=[read_instance(item) for item in sent.get("solutionInstances", [])],
    )


def read_clock(sent: dict[str, Any]) -> Clock:
    return Clock(_time(sent["now"]), sent["frozen"])


def read_fault(sent: dict[str, Any]) -> Fault:
    return _read(Fault, sent, disconnect="disconnect" in sent, skip=sent.get("skip", 0))


def read_request(sent: dict[str, Any]) -> RecordedRequest:
    fault = sent["fault"] and read_fault(sent["fault"])
    rest = _read(RestRequest, sent["rest"]) if "rest" in sent else None
    return _read(RecordedRequest, sent, time=_time(sent["time"]), fault=fault, rest=rest)


def read_unmatched(sent: dict[str, Any]) -> UnmatchedRequest:
    return _read(UnmatchedRequest, sent, time=_time(sent["time"]))


def read_delivery(sent: dict[str, Any]) -> Delivery:
    fault = read_fault(sent["fault"]) if "fault" in sent else None
    return _read(Delivery, sent, time=_time(sent["time"]), fault=fault)
