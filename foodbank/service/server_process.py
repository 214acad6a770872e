"""Run Prefect's server as a child that ends when its parent does, however the parent ends."""

import os
import sys
import threading

import uvicorn

from foodbank.service.busy import trying_again_while_busy
from foodbank.service.environment import login
from foodbank.service.guard import same_origin_only

_GRACE_SECONDS = 8  # to write its last records, before it is ended by force


def main(host: str, port: int) -> None:
    """Serve Prefect's API and UI until standard input closes."""
    from prefect.server.api.server import create_app

    app = same_origin_only(trying_again_while_busy(create_app(final=True)), bool(login()))
    config = uvicorn.Config(app, host, port, log_level="warning", timeout_graceful_shutdown=2)
    server = uvicorn.Server(config)

    def stop_with_parent() -> None:
        os.read(0, 1)  # Returns when the parent's end of the pipe closes.
        server.should_exit = True
        threading.Event().wait(_GRACE_SECONDS)
        os._exit(1)

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run()


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
