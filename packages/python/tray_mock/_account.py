"""The controls of one account. Every rule is the server's."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from threading import Event, Timer
from typing import Any, Literal
from urllib.parse import quote, urlencode

from . import _values as values
from ._http import TrayMockError, camel_keys, control, given
from ._values import (
    Clock,
    Delivery,
    Fault,
    RecordedRequest,
    SolutionInstance,
    UnmatchedRequest,
    User,
)

Document = Mapping[str, Any]


def _require_whole(reply: Document, clear: str) -> None:
    """An assertion on part of a list could pass for the wrong reason."""
    if reply.get("incomplete"):
        message = (
            f"This list is incomplete: tray-mock has dropped its {reply['dropped']} oldest entries."
            f" Ask for the newest few with `last`, or call {clear}() before the step that you check."
        )
        raise TrayMockError(message, "incomplete")


class Account:
    """Its own users, clock, faults and journal. Give your app its graphql_url and master_token."""

    def __init__(self, url: str, master_token: str, default_token: str | None = None) -> None:
        self.url = url
        self.graphql_url = f"{url}/graphql"
        self.master_token = master_token
        # The default account's, which the server's own lists take.
        self._default_token = default_token or master_token

    def _call(self, method: str, path: str, body: Any = None) -> Any:
        return control(self.url, self.master_token, method, path, body)

    def _call_default(self, method: str, path: str) -> Any:
        return control(self.url, self._default_token, method, path, None)

    def add_user(
        self,
        *,
        name: str,
        external_user_id: str,
        id: str | None = None,
        is_test_user: bool | None = None,
        access_tokens: Sequence[Document] = (),
        authorization_codes: Sequence[Document] = (),
        authentications: Sequence[Document] = (),
        solution_instances: Sequence[Document] = (),
    ) -> User:
        """Adds a user with all that they own, and a token if they list none.

        The lists are as in a seed, with keys in snake or camel case. It meets no fault or journal.
        """
        user = given(
            id=id,
            name=name,
            external_user_id=external_user_id,
            is_test_user=is_test_user,
            access_tokens=access_tokens,
            authorization_codes=authorization_codes,
            authentications=authentications,
            solution_instances=solution_instances,
        )
        return values.read_user(self._call("POST", "users", camel_keys(user)))

    def users(self, *, search: str | None = None) -> list[User]:
        """In creation order. `search` is part of a name or of either id."""
        users: list[User] = []
        after = None
        while True:
            query = urlencode(given(search=search, whole="true", first=1000, after=after))
            page = self._call("GET", f"users?{query}")
            users += map(values.read_user, page["users"])
            if not (after := page["next"]):
                return users

    def clock(self) -> Clock:
        return values.read_clock(self._call("GET", "clock"))

    def _move_clock(self, **change: Any) -> Clock:
        return values.read_clock(self._call("POST", "clock", camel_keys(change)))

    def advance_clock(self, by: timedelta) -> Clock:
        return self._move_clock(advance_seconds=by.total_seconds())

    def set_clock(self, now: datetime | str) -> Clock:
        """A datetime without a zone is local time."""
        return self._move_clock(now=now)

    def freeze_clock(self) -> Clock:
        return self._move_clock(frozen=True)

    def unfreeze_clock(self) -> Clock:
        return self._move_clock(frozen=False)

    def redeem_code(self, code: str) -> str:
        """Spends a code as the wizard would, and returns its user's id."""
        return str(self._call("POST", "codes/redeem", {"code": code})["userId"])

    def finish_wizard(
        self, url: str, *, config: Document | None = None, auth: Document | None = None
    ) -> SolutionInstance:
        """Opens the wizard at the URL that your app built, and finishes it as an end user would.

        Both mappings go by a slot's external id. A value of `auth` is an authentication's id, or
        `{"name": ...}` for a new one.
        """
        visit = {"url": url, "config": config or {}, "auth": auth}
        return values.read_instance(self._call("POST", "pages/finish", visit))

    def finish_auth_dialog(self, url: str, *, name: str | None = None) -> dict[str, str]:
        """The same for the auth dialog. It returns `{"authId": ...}`, as the dialog's message has it."""
        saved = self._call("POST", "pages/finish", given(url=url, name=name))
        if "authId" not in saved:
            message = "This URL is the wizard's, and not the auth dialog's."
            raise TrayMockError(message, "invalid_request")
        return dict(saved)

    def add_fault(
        self,
        *,
        field: str | None = None,
        times: int | None = 1,
        when: Literal["before", "after"] = "before",
        delay_ms: int | None = None,
        status: int | None = None,
        error: str | None = None,
        disconnect: bool = False,
        skip: int = 0,
        headers: Mapping[str, str] | None = None,
        body: Any = None,
        where: Document | None = None,
        user_id: str | None = None,
    ) -> Fault:
        """Makes the next matching requests fail or wait. `times=None` means until cleared.

        `skip` lets that many pass first. With `status`, `headers` and `body` replace Tray's own.
        `where` has keys of the field's input as Tray spells them, such as `externalUserId`.
        `user_id` matches only requests with that user's token, or with `field="trigger"` those to
        that user's trigger URLs.
        """
        fault = given(field=field, when=when, delayMs=delay_ms, status=status, error=error)
        fault |= given(headers=headers, body=body, where=where, userId=user_id)
        fault |= {"times": times, "skip": skip, "disconnect": disconnect}
        return values.read_fault(self._call("POST", "faults", fault))

    def faults(self) -> list[Fault]:
        return [values.read_fault(item) for item in self._call("GET", "faults")["faults"]]

    def clear_faults(self) -> None:
        self._call("DELETE", "faults")

    def requests(
        self, *, field: str | None = None, last: int | None = None
    ) -> list[RecordedRequest]:
        """The journal, oldest first.

        Like `unmatched` and `deliveries`, it raises if entries that it would give were dropped.
        """
        journal = self._call("GET", f"requests?{urlencode(given(field=field, last=last))}")
        _require_whole(journal, "clear_requests")
        return [values.read_request(item) for item in journal["requests"]]

    def wait_for_requests(
        self, *, field: str | None = None, count: int = 1, timeout: float = 5
    ) -> list[RecordedRequest]:
        """Returns the requests once there are `count`. After `timeout` seconds it raises."""
        # A timer goes by the real time, even while a test has frozen the clock.
        is_late = Event()
        timer = Timer(timeout, is_late.set)
        timer.start()
        try:
            while len(found := self.requests(field=field)) < count:
                if is_late.is_set():
                    wanted = f"{len(found)} of {count} requests" + (
                        f" for {field}" if field else ""
                    )
                    message = f"After {timeout} s, tray-mock has {wanted}."
                    raise TrayMockError(f"{message}\n{self._call('GET', 'report')}", "timeout")
                is_late.wait(0.01)
            return found
        finally:
            timer.cancel()

    def clear_requests(self) -> None:
        self._call("DELETE", "requests")

    def unmatched(self, *, last: int | None = None) -> list[UnmatchedRequest]:
        """The whole server's refused requests that reached no account's journal, oldest first."""
        listed = self._call_default("GET", f"unmatched?{urlencode(given(last=last))}")
        _require_whole(listed, "clear_unmatched")
        return [values.read_unmatched(request) for request in listed["requests"]]

    def clear_unmatched(self) -> None:
        self._call_default("DELETE", "unmatched")

    def deliveries(self, *, last: int | None = None, refused: bool = False) -> list[Delivery]:
        """What the trigger URLs accepted, oldest first. With `refused`, also what they refused."""
        query = urlencode(given(last=last, refused=str(refused).lower()))
        received = self._call("GET", f"deliveries?{query}")
        _require_whole(received, "clear_deliveries")
        return [values.read_delivery(item) for item in received["deliveries"]]

    def clear_deliveries(self) -> None:
        self._call("DELETE", "deliveries")

    def send_expiring_auth(self, auth_id: str, *, url: str | None = None) -> int:
        """Returns the receiver's status. `url` defaults to the server's expiring_auth_url."""
        path = f"authentications/{quote(auth_id, safe='')}/expiring"
        return int(self._call("POST", path, given(url=url))["status"])

    def state(self) -> dict[str, Any]:
        """The whole account, as a seed."""
        return dict(self._call("GET", "state"))

    def set_state(self, state: Document | str) -> None:
        """Takes a seed, or the text of one."""
        self._call("PUT", "state", state)

    def publish_solution(self, id: str, solution: Document | str) -> dict[str, Any]:
        return dict(self._call("PUT", f"solutions/{quote(id, safe='')}", solution))

    def reset(self) -> None:
        self._call("POST", "reset")

    def delete(self) -> None:
        self._call("DELETE", "account")
