"""Serve a world over HTTP, on loopback only."""

import json
import socketserver
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from typing import Any, Self
from urllib.parse import parse_qsl, urlsplit

from nominate_openreview.sandbox.api import Api
from nominate_openreview.sandbox.wire import Request
from nominate_openreview.sandbox.world import World


class Sandbox(Api):
    """API v2 and its v1 twin, each on a free port, for the length of a `with` block."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._hosts = [_Host(self, version) for version in ("v2", "v1")]
        self.url, self.v1_url = (f"http://127.0.0.1:{h.server_address[1]}" for h in self._hosts)

    def __enter__(self) -> Self:
        for host in self._hosts:
            threading.Thread(target=host.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *exception: object) -> None:
        for host in self._hosts:
            host.shutdown()
            host.server_close()


# Not HTTPServer, which asks DNS for its own name and can wait seconds for the answer.
class _Host(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, api: Api, version: str) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.api, self.version = api, version


class _Handler(BaseHTTPRequestHandler):
    server: _Host
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self) -> None:
        with suppress(ConnectionError):  # A client may be killed at any moment.
            super().handle()

    def do_GET(self) -> None:
        address = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(
            api=self.server.version,
            method=self.command,
            path=address.path,
            query=dict(parse_qsl(address.query)),
            body=json.loads(body) if body else {},
            authorization=self.headers.get("Authorization", ""),
        )
        reply = self.server.api.answer(request)
        if reply is None:
            self.close_connection = True
            return
        content = reply.text.encode()
        self.send_response(reply.status)
        usual = {"Content-Type": "application/json", "Content-Length": str(len(content))}
        for name, value in (usual | reply.headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    do_POST = do_PUT = do_PATCH = do_DELETE = do_GET  # noqa: N815 - the base class's names

    def log_message(self, format: str, *arguments: Any) -> None:
        """Stay quiet: `Api.requests` is the log."""
