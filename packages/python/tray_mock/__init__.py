"""A local, stateful mock of Tray's Embedded GraphQL user API (unofficial)."""

from ._account import Account
from ._http import TrayMockError
from ._server import TrayMock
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
    "TrayMock",
    "TrayMockError",
    "UnmatchedRequest",
    "User",
    "Workflow",
]
