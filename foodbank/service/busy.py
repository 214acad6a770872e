"""Repeat a request that Prefect's server could not answer because its database was busy.

Prefect starts most transactions as a reader, and writes later. If anything else has written in
between, SQLite refuses at once, however long it is told to wait for locks. Prefect rolls back and
answers 503. Its Python client then tries again, but its UI shows the error to whoever pressed
Submit.
"""

import asyncio
import time
from http import HTTPStatus

from starlette.types import ASGIApp, Message, Receive, Scope, Send

PATIENCE_SECONDS = 30
_PAUSE_SECONDS = 0.2


def trying_again_while_busy(app: ASGIApp) -> ASGIApp:
    """Return `app` wrapped so that a 503 reaches the caller only after PATIENCE_SECONDS."""

    async def patient(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await app(scope, receive, send)
        received: list[Message] = []
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            if await _answered(app, dict(scope), _replaying(received, receive), send):
                return None
            await asyncio.sleep(_PAUSE_SECONDS)
        return await app(scope, _replaying(received, receive), send)

    return patient


def _replaying(received: list[Message], receive: Receive) -> Receive:
    """Return a function that gives the request from its start, and notes what more it reads."""
    unread = received.copy()

    async def receive_again() -> Message:
        if unread:
            return unread.pop(0)
        received.append(await receive())
        return received[-1]

    return receive_again


async def _answered(app: ASGIApp, scope: Scope, receive: Receive, send: Send) -> bool:
    """Pass the app's answer on and return True, or hold a 503 back and return False."""
    is_busy = False

    async def send_unless_busy(message: Message) -> None:
        nonlocal is_busy
        is_busy = is_busy or message.get("status") == HTTPStatus.SERVICE_UNAVAILABLE
        if not is_busy:
            await send(message)

    try:
        await app(scope, receive, send_unless_busy)
    except Exception:
        if not is_busy:  # Starlette raises an error again after it has answered for it.
            raise
    return not is_busy
