"""Windows and macOS, by standing in for the parts of them that the service meets."""

import os
import socket
import subprocess
import sys
import urllib.request
from contextlib import nullcontext, suppress
from types import SimpleNamespace
from unittest import mock

import httpx
import pytest

from foodbank.errors import SettingsError
from foodbank.service.server import connected
from foodbank.workspace import quiet

CREATE_NEW_PROCESS_GROUP = 0x200


class StartedError(Exception):
    """Ends a test at the moment when the server would start."""


@pytest.fixture
def start_server(tmp_path):
    """A function that does all that comes before the server starts, and returns Popen's options."""

    def start(platform, bind=None):
        with (
            mock.patch("foodbank.service.server.FileLock"),
            mock.patch.object(sys, "platform", platform),
            mock.patch.object(subprocess, "Popen", side_effect=StartedError) as popen,
            mock.patch.object(
                subprocess, "CREATE_NEW_PROCESS_GROUP", CREATE_NEW_PROCESS_GROUP, create=True
            ),
            suppress(StartedError),
            connected(tmp_path, quiet, bind),
        ):
            pass
        return popen.call_args.kwargs

    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        del os.environ[name]
    return start


def test_ctrl_c_does_not_reach_the_server_before_the_run(start_server):
    assert start_server("win32")["creationflags"] == CREATE_NEW_PROCESS_GROUP
    del os.environ["PREFECT_API_URL"]
    assert start_server("darwin")["start_new_session"]


@pytest.fixture
def office_proxy(receiver, monkeypatch):
    """The receiver, as the proxy in the system's settings, which lets *.intranet.invalid by."""
    url = f"http://127.0.0.1:{receiver.server_port}"

    def as_on_windows_and_macos():
        return urllib.request.getproxies_environment() or {"http": url, "https": url}

    monkeypatch.setattr(urllib.request, "getproxies", as_on_windows_and_macos)
    registry = SimpleNamespace(
        HKEY_CURRENT_USER=None,
        OpenKey=lambda *_: nullcontext(),
        QueryValueEx=lambda *_: ("*.intranet.invalid;10.*;<local>", 1),
    )
    monkeypatch.setitem(sys.modules, "winreg", registry)
    scutil = "<dictionary> {\n  ExceptionsList : <array> {\n    0 : *.intranet.invalid\n  }\n}"
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: SimpleNamespace(stdout=scutil))
    return receiver


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_notifications_go_through_the_systems_proxy(start_server, office_proxy, platform):
    server_variables = start_server(platform)["env"]
    proxy = f"http://127.0.0.1:{office_proxy.server_port}"
    assert urllib.request.getproxies().get("http") == server_variables.get("https_proxy") == proxy
    assert server_variables["no_proxy"] == ".intranet.invalid,127.0.0.1"
    # The same mock stands for the chat service, under a name that NO_PROXY does not have.
    sent = httpx.post(f"http://localhost:{office_proxy.server_port}/hook", content="failed")
    assert (sent.is_success, office_proxy.received) == (True, ["failed"])
    assert office_proxy.paths == [f"http://localhost:{office_proxy.server_port}/hook"]


@pytest.mark.parametrize(("given", "then"), [("a.invalid", "a.invalid,localhost"), ("*", "*")])
def test_a_users_own_proxy_variables_are_kept(start_server, office_proxy, given, then):
    os.environ.update(HTTPS_PROXY="http://own.invalid", NO_PROXY=given)
    start_server("win32", bind=("localhost", 0))
    assert urllib.request.getproxies() == {"https": "http://own.invalid", "no": then}


def test_a_busy_port_is_explained_in_windows_own_words(start_server, monkeypatch):
    words = "Only one usage of each socket address is normally permitted"
    busy = OSError(10048, f"{words} (while attempting to bind on address ('127.0.0.1', 4200))")
    monkeypatch.setattr(socket, "create_server", mock.Mock(side_effect=busy))
    with pytest.raises(SettingsError, match=rf"port 4200 \({words}\)\. Choose another --port"):
        start_server("win32", bind=("127.0.0.1", 4200))
