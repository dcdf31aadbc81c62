"""Requests to a server, sent again for as long as their failure may pass."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import httpx

from ._errors import Error

# The waits between a request's tries add up to this, so that it outlasts a restart of the server. They are counted, and
# not read from a clock, which would run on while this program is suspended.
OUTAGE_SECONDS = 120.0
# The same for a server that has not answered yet, whose address may be wrong.
FIRST_ANSWER_SECONDS = 3.0
SHORTEST_WAIT = 0.25
LONGEST_WAIT = 15.0

# What a busy or restarting server answers, or its proxy.
PASSING_STATUSES = (408, 429, 502, 503, 504)


@dataclass
class Connection:
    client: httpx.Client
    # Raises `Error` if the server is a local one and has ended.
    check_alive: Callable[[], None] = lambda: None
    has_answered: bool = False

    def call(self, method: str, path: str, **options: Any) -> httpx.Response:
        """Makes a request that is safe to repeat, and raises `Error` unless it succeeds."""
        waited = 0.0
        while True:
            wait = max(waited, SHORTEST_WAIT)
            try:
                reply = self.client.request(method, path, **options)
            except httpx.RequestError as cause:
                self.check_alive()
                error = Error("unreachable", f"There is no answer from {self.client.base_url}: {cause}")
                error.__cause__ = cause
            else:
                self.has_answered = True
                if reply.is_success:
                    return reply
                error = refusal(reply)
                if not may_pass(reply.status_code, error.code):
                    raise error
                asked = reply.headers.get("retry-after", "")
                wait = max(wait, float(asked) if asked.isdecimal() else 0)
            if waited >= (OUTAGE_SECONDS if self.has_answered else FIRST_ANSWER_SECONDS):
                raise error
            wait = min(wait, LONGEST_WAIT)
            time.sleep(wait)
            waited += wait


def may_pass(status: int, code: str) -> bool:
    return code == "unreachable" or (status in PASSING_STATUSES and code != "storage_refused")


def json_object(reply: httpx.Response) -> dict[str, Any]:
    """Empty if the body is anything else, as a proxy's own page is."""
    try:
        body = reply.json()
    except ValueError:
        return {}
    return body if isinstance(body, dict) else {}


def refusal(reply: httpx.Response) -> Error:
    """The error for an answer that is not the one that was asked for."""
    problem = json_object(reply)
    if reply.headers.get("content-type", "").startswith("application/problem+json") and {"code", "detail"} <= {
        *problem
    }:
        return Error(problem["code"], problem["detail"], problem.get("parameter"))
    moved = f", and points to {reply.headers['location']}" if reply.has_redirect_location else ""
    detail = f"{reply.url} answered {reply.status_code} {reply.reason_phrase}{moved}. Check `server`, and its proxy."
    return Error("unreachable" if reply.is_server_error else "unexpected_answer", detail)
