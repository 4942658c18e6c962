"""A local, stateful mock of Tray's Embedded GraphQL user API (unofficial)."""

from ._account import Account
from ._http import TrayMockError
from ._server import TrayMock
from ._test_account import TestAccount
from ._values import (
    Authentication,
    Clock,
    Delivery,
    Fault,
    RecordedRequest,
    RestRequest,
    SolutionInstance,
    UnmatchedRequest,
    User,
    Workflow,
)

__all__ = [
    "Account",
    "Authentication",
    "Clock",
    "Delivery",
    "Fault",
    "RecordedRequest",
    "RestRequest",
    "SolutionInstance",
    "TestAccount",
    "TrayMock",
    "TrayMockError",
    "UnmatchedRequest",
    "User",
    "Workflow",
]
