"""Real servers of files on loopback, and a relay that can cut or stall their connections."""

import getpass
import os
import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from processes import free_port, started, wait_for

PASSPHRASE = "hunter2 of the key"


def _new_key(path, passphrase=""):
    """Make a key pair, and return its fingerprint. Few rounds make its passphrase quick to try."""
    make = ["ssh-keygen", "-t", "ed25519", "-a", "1", "-N", passphrase, "-f", path]
    said = subprocess.run(make, check=True, capture_output=True, text=True).stdout
    return next(word for word in said.split() if word.startswith("SHA256:"))


@contextmanager
def sftp_server(folder):
    """OpenSSH, which lets this user in with `key_file` and its PASSPHRASE, and only for SFTP."""
    if not (sshd := shutil.which("sshd", path=f"{os.environ['PATH']}:/usr/sbin")):
        pytest.skip("OpenSSH's server is not installed")
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)  # Under root it needs this empty folder.
    port, host_key = free_port(), _new_key(folder / "host")
    options = {
        "ListenAddress": f"127.0.0.1:{port}",
        "HostKey": folder / "host",
        "AuthorizedKeysFile": folder / "user.pub",
        "PasswordAuthentication": "no",
        "KbdInteractiveAuthentication": "no",
        "StrictModes": "no",
        "PidFile": "none",
        "Subsystem": "sftp internal-sftp",
        "ForceCommand": "internal-sftp -R",
        "LogLevel": "VERBOSE",
    }
    (folder / "config").write_text("".join(f"{name} {v}\n" for name, v in options.items()))
    other_key = _new_key(folder / "user", PASSPHRASE)
    with started([sshd, "-D", "-e", "-f", folder / "config"]) as process:
        wait_for(lambda: "Server listening" in process.output() or process.poll() is not None)
        assert process.poll() is None
        yield SimpleNamespace(
            port=port,
            user=getpass.getuser(),
            host_key=host_key,
            public_host_key=(folder / "host.pub").read_text(),
            other_key=other_key,
            key_file=folder / "user",
            log=process.output,
        )


@contextmanager
def s3_server():
    """moto's S3 server, with the `storage` that a test may fill without a request for each file."""
    server_module = pytest.importorskip("moto.server")
    from moto.core import DEFAULT_ACCOUNT_ID
    from moto.s3.models import s3_backends

    server = server_module.ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    try:
        storage = s3_backends[DEFAULT_ACCOUNT_ID]["aws"]
        yield SimpleNamespace(port=server.get_host_and_port()[1], storage=storage)
    finally:
        server.stop()


class Relay:
    """Passes connections on to a server's port, and counts the bytes that the server has `sent`.

    Once those pass `cut_after`, it cuts every connection. Past `stall_after`, it holds them open.
    """

    def __init__(self, server_port):
        self.sent, self.cut_after, self.stall_after = 0, None, None
        self.has_stalled, self._server_port = threading.Event(), server_port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets, self.port = [self._listener], self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        for each in self._sockets:
            _hang_up(each)
            each.close()

    def _accept(self):
        with suppress(OSError):
            while client := self._listener.accept()[0]:
                server = socket.create_connection(("127.0.0.1", self._server_port))
                self._sockets += [client, server]
                for ends in ((client, server, False), (server, client, True)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, target, is_from_server):
        with suppress(OSError):
            while data := source.recv(16_384):
                if is_from_server:
                    self.sent += len(data)
                    if self.stall_after is not None and self.sent > self.stall_after:
                        self.has_stalled.set()
                        return
                    if self.cut_after is not None and self.sent > self.cut_after:
                        break
                target.sendall(data)
        _hang_up(source)
        _hang_up(target)


def _hang_up(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
