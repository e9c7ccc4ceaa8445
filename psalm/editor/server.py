"""The editor's server. Its address is /KEY/TOKEN/. It refuses a request with no token, or from another site."""

import json
import mimetypes
import re
import secrets
import traceback
from http import HTTPStatus
from importlib.resources import files
from typing import Any
from urllib.parse import unquote

from pydantic import ValidationError
from pydantic_core import to_json

from psalm.editing.reading import Refusal
from psalm.editor.children import Data
from psalm.editor.file import SpecFile
from psalm.editor.gestures import checked
from psalm.editor.picture import fault_data
from psalm.editor.session import Session
from psalm.errors import PsalmError
from psalm.page.server import Handler, LoopbackServer
from psalm.spec.files import MOST_BYTES
from psalm.spec.tables.model import MOST_TABLE_BYTES

MOST_BODY_BYTES = 4 * MOST_BYTES + MOST_TABLE_BYTES * 4 // 3

_KINDS = {"js": "text/javascript", "css": "text/css", "html": "text/html"}
_GUARDS = {"X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin", "X-Frame-Options": "DENY"}
_GUARDS["Cross-Origin-Resource-Policy"] = "same-origin"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data: blob:; connect-src 'self'"
)
_FIRST_PORT, _PORTS = 20_000, 12_000


class EditorServer(LoopbackServer):
    def __init__(self, file: SpecFile, port: int = 0) -> None:
        """A file has a port of its own if that is free, since a browser keeps the whole history only by port."""
        self.session, self.token = Session(file), secrets.token_urlsafe(18)
        try:
            super().__init__(port or _FIRST_PORT + int(file.key, 16) % _PORTS, _EditorHandler)
        except PsalmError:
            if port:
                raise
            super().__init__(0, _EditorHandler)

    @property
    def address(self) -> str:
        return f"{super().address}{self.session.file.key}/{self.token}/"

    def __exit__(self, *failure: Any) -> None:
        self.session.children.end()
        super().__exit__(*failure)


class _EditorHandler(Handler):
    server: EditorServer
    protocol_version, disable_nagle_algorithm, timeout = "HTTP/1.1", True, 120

    def _admitted(self) -> str | None:
        """What is asked for, if the request may be answered."""
        _, _, token, rest = [*self.path.partition("?")[0].split("/", 3), "", "", ""][:4]
        own = f"http://{self.headers.get('Host')}"
        is_known = secrets.compare_digest(token.encode(errors="replace"), self.server.token.encode())
        if self.is_local and self.headers.get("Origin", own) == own and is_known:
            return rest
        self._refuse(HTTPStatus.FORBIDDEN, "Open the address that 'psalm edit' printed. Unsaved work is found there.")
        return None

    def _refuse(self, status: HTTPStatus, why: str) -> None:
        self.close_connection = True  # its body may be unread
        self.reply(status, "text/plain", why.encode(), _GUARDS | {"Connection": "close"})

    def do_GET(self) -> None:
        if (asked := self._admitted()) is None:
            return
        session, asset = (
            self.server.session,
            re.fullmatch(r"(editor|page)/([\w-]+\.(js|css|html))", asked or "editor/editor.html"),
        )
        if asset and (source := files(f"psalm.{asset[1]}") / asset[2]).is_file():
            self.reply(
                HTTPStatus.OK, _KINDS[asset[3]], source.read_bytes(), _GUARDS | {"Content-Security-Policy": _POLICY}
            )
        elif asked == "report.html" and session.report_page:
            self.reply(HTTPStatus.OK, "text/html", session.report_page.encode(), _GUARDS)
        elif (made := session.parts.get(unquote(asked))) and made.is_file():
            kind = mimetypes.guess_type(made.name)[0] or "application/octet-stream"
            self.reply(HTTPStatus.OK, kind, made.read_bytes(), _GUARDS)
        else:
            self._refuse(HTTPStatus.NOT_FOUND, "There is no such page.")

    def do_POST(self) -> None:
        if (asked := self._admitted()) is None:
            return
        length = self.headers.get("Content-Length", "")
        if asked.startswith("_") or not callable(vars(Session).get(asked)):
            self._refuse(HTTPStatus.NOT_FOUND, "There is no such request.")
        elif self.headers.get_content_type() != "application/json":
            self._refuse(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "Send JSON.")
        elif not re.fullmatch("[0-9]{1,12}", length) or int(length) > MOST_BODY_BYTES:
            self._refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "That is too large.")
        elif (given := _mapping(self.rfile.read(int(length)))) is None:
            self._refuse(HTTPStatus.BAD_REQUEST, "Send a JSON object.")
        else:
            self.reply(
                HTTPStatus.OK, "application/json", to_json(self._answer(asked, given), inf_nan_mode="null"), _GUARDS
            )

    def _answer(self, asked: str, given: Data) -> Data:
        session = self.server.session
        try:
            return dict(checked(vars(Session)[asked])(session, **given))
        except PsalmError as error:
            way_on = {"label": error.label, "edit": error.way_on} if isinstance(error, Refusal) and error.label else {}
            return {"refusal": fault_data(error, session.file.path.name) | way_on}
        except ValidationError as error:
            first = error.errors()[0]
            return {"refusal": {"text": f"{' '.join(map(str, first['loc']))}: {first['msg']}."}}
        except Exception as error:  # noqa: BLE001 (the page must hear of it)
            traceback.print_exc()
            why = f"this failed through a fault in PSALM: {error!r}. The terminal has the details."
            return {"refusal": {"text": why}}


def _mapping(body: bytes) -> Data | None:
    try:
        given = json.loads(body)
    except (ValueError, RecursionError):
        return None
    return given if isinstance(given, dict) else None
