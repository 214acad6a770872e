"""Keep web pages from other origins away from the server."""

from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send


def is_loopback(host: str) -> bool:
    """Return whether a host name or address can be reached only from this machine."""
    try:
        return host == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


def same_origin_only(app: ASGIApp, has_login: bool) -> ASGIApp:
    """Return `app` wrapped so that it refuses requests made by other sites' pages.

    CORS alone would not do: it lets forms and WebSockets through, and a page can point its own name
    at 127.0.0.1. So with no login, the Host must be a loopback name as well.
    """

    def allowed(headers: Headers) -> bool:
        host, origin = headers.get("host", ""), headers.get("origin")
        try:
            known_host = has_login or is_loopback(urlsplit(f"//{host}").hostname or "")
            return known_host and (origin is None or urlsplit(origin).netloc == host)
        except ValueError:
            return False

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or allowed(Headers(scope=scope)):
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            refusal = PlainTextResponse("Other origins may not use this server.", status_code=403)
            await refusal(scope, receive, send)

    return guarded
