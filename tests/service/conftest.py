import asyncio
import os
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest


@contextmanager
def _no_event_loop():
    """Set aside the event loop that Playwright leaves running, since Prefect needs its own."""
    playwrights = asyncio._get_running_loop()
    asyncio._set_running_loop(None)
    try:
        yield
    finally:
        asyncio._set_running_loop(playwrights)


@pytest.fixture
def pointed_at():
    """A function whose block points this process's Prefect at a server, for flows and clients."""
    from prefect import settings

    from foodbank.service.client import talking_to
    from foodbank.service.server import Server

    @contextmanager
    def point_at(api, login=None):
        os.environ.update(NO_PROXY="127.0.0.1", no_proxy="127.0.0.1")
        chosen = {
            settings.PREFECT_API_URL: api.url,
            settings.PREFECT_UI_URL: api.ui,
            settings.PREFECT_API_AUTH_STRING: login,
        }
        with _no_event_loop(), settings.temporary_settings(chosen), talking_to(Server(api.url)):
            yield

    return point_at


@pytest.fixture
def api(service, pointed_at):
    """The shared server's API. Flows that the test itself calls are recorded there."""
    with pointed_at(service.api):
        yield service.api


@pytest.fixture
def receiver():
    """A web server on loopback that lists the bodies it has `received`, and their `paths`."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.received.append(self.rfile.read(int(self.headers["Content-Length"])).decode())
            server.paths.append(self.path)
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.received, server.paths = [], []
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()
