"""Serve one spec's page on the loopback address, made afresh whenever the file has changed."""

import hashlib
import sys
import threading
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


class LiveServer(ThreadingHTTPServer):
    def __init__(self, path: Path, port: int) -> None:
        try:
            super().__init__((LOOPBACK, port), _Handler)
        except OSError as error:
            raise PsalmError(f"cannot serve on port {port}: {error.strerror}. Choose another with --port.") from None
        self.path = path
        self._lock = threading.Lock()
        self._latest = ("", b"")

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self.server_port}/"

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

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a closed tab is no error
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: LiveServer

    def do_GET(self) -> None:
        # Checking the host keeps out a foreign site whose name has been pointed at the loopback address.
        if self.headers.get("Host", "").rsplit(":", 1)[0] not in (LOOPBACK, "localhost"):
            self.send_error(HTTPStatus.FORBIDDEN)
        elif self.path != "/":
            self.send_error(HTTPStatus.NOT_FOUND)
        else:
            version, body = self.server.latest()
            unchanged = self.headers.get("If-None-Match") == f'"{version}"'
            self.send_response(HTTPStatus.NOT_MODIFIED if unchanged else HTTPStatus.OK)
            self.send_header("ETag", f'"{version}"')
            self.send_header("Cache-Control", "no-store")
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.end_headers()
            self.wfile.write(b"" if unchanged else body)

    def log_message(self, format: str, *args: Any) -> None:
        pass
