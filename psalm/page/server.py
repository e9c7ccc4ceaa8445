"""Serving on the loopback address, and one spec's page that is made afresh whenever the file has changed."""

import hashlib
import sys
import threading
from collections.abc import Mapping
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from psalm.analysis.checking import loads
from psalm.errors import PsalmError
from psalm.page.report import page, report_data
from psalm.spec.document import parse
from psalm.spec.files import read_bytes, read_text
from psalm.spec.inclusion import file_names, file_path
from psalm.spec.tables.model import MOST_TABLE_BYTES

LOOPBACK = "127.0.0.1"


class LoopbackServer(ThreadingHTTPServer):
    allow_reuse_address = sys.platform != "win32"  # there it would let two servers share a port

    def __init__(self, port: int, handler: type["Handler"]) -> None:
        try:
            super().__init__((LOOPBACK, port), handler)
        except OSError as error:
            raise PsalmError(f"cannot serve on port {port}: {error.strerror}. Choose another with --port.") from None

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self.server_port}/"

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a closed tab is no error
            super().handle_error(request, client_address)


class Handler(BaseHTTPRequestHandler):
    @property
    def is_local(self) -> bool:
        """Checking the host keeps out a foreign site whose name has been pointed at the loopback address."""
        return self.headers.get("Host", "").rsplit(":", 1)[0] in (LOOPBACK, "localhost")

    def reply(self, status: HTTPStatus, kind: str, body: bytes, headers: Mapping[str, str]) -> None:
        self.send_response(status)
        usual = {
            "Content-Type": f"{kind}; charset=utf-8",
            "Content-Length": str(len(body)),
            "Cache-Control": "no-store",
        }
        for name, value in (usual | dict(headers)).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        pass


class LiveServer(LoopbackServer):
    def __init__(self, path: Path, port: int) -> None:
        super().__init__(port, _LiveHandler)
        self.path = path
        self._lock = threading.Lock()
        self._latest = ("", b"")

    def latest(self) -> tuple[str, bytes]:
        """The page and its version. The text is compared, since editors save in ways that file times miss."""
        with self._lock:
            text = version = ""
            try:
                text = read_text(self.path)
                folder = self.path.absolute().parent
                document = parse(text, str(self.path), folder)
                tables = [file_path(document, name) for _, name in file_names(document)]
                texts = [text, *(read_bytes(table, MOST_TABLE_BYTES) for table in tables if table.is_file())]
                version = hashlib.sha256(repr(texts).encode()).hexdigest()[:16]
                if version == self._latest[0]:
                    return self._latest
                data = report_data(loads(text, str(self.path), folder=folder))
            except PsalmError as error:
                line, lines = getattr(error, "line", None), text.splitlines()
                is_here = line and line <= len(lines) and getattr(error, "file", None) == str(self.path)
                source = f"{line}: {lines[line - 1]}" if line and is_here else ""
                version = version or hashlib.sha256(str(error).encode()).hexdigest()[:16]
                data = {"designs": [], "error": str(error), "source": source}
            self._latest = version, page(data | {"version": version}).encode()
            return self._latest


class _LiveHandler(Handler):
    server: LiveServer

    def do_GET(self) -> None:
        if not self.is_local:
            self.send_error(HTTPStatus.FORBIDDEN)
        elif self.path != "/":
            self.send_error(HTTPStatus.NOT_FOUND)
        else:
            version, body = self.server.latest()
            if self.headers.get("If-None-Match") == f'"{version}"':
                self.reply(HTTPStatus.NOT_MODIFIED, "text/html", b"", {"ETag": f'"{version}"'})
            else:
                self.reply(HTTPStatus.OK, "text/html", body, {"ETag": f'"{version}"'})
