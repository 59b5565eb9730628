"""Serves one page, to this machine alone."""

from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from msvrp.errors import InputError
from msvrp.io.text import os_reason

_LOOPBACK = "127.0.0.1"


class PageServer(ThreadingHTTPServer):
    def __init__(self, port: int, page: Callable[[], bytes]) -> None:
        try:
            super().__init__((_LOOPBACK, port), _Handler)
        except OSError as error:
            raise InputError(f"port {port}: {os_reason(error)}; choose another") from None
        self.page = page
        self.url = f"http://{_LOOPBACK}:{self.server_port}/"

    def handle_error(self, *_: object) -> None:
        """A browser that hangs up is no fault."""


class _Handler(BaseHTTPRequestHandler):
    server: PageServer

    def do_GET(self) -> None:
        # Or a web site could point its own name here, and read the stops.
        if self.headers.get("Host", "").partition(":")[0] not in (_LOOPBACK, "localhost"):
            return self.send_error(HTTPStatus.FORBIDDEN)
        if urlsplit(self.path).path != "/":
            return self.send_error(HTTPStatus.NOT_FOUND)
        try:
            page = self.server.page()
        except InputError as error:
            return self.send_error(HTTPStatus.NOT_FOUND, explain=str(error))
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.send_header("Content-Length", str(len(page)))
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(page)
        return None

    def log_message(self, *_: object) -> None:
        pass
