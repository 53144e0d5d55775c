"""What the page may ask of the server. A request names files by digest, and never by path."""

import base64
import hashlib
import json
import re
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import BaseRoute, Route

from qaptain.api.projects.document import Alternative, checked_setup, file_name
from qaptain.api.projects.project_file import Head, ProjectFile, Stale
from qaptain.core.errors import MAX_BYTES, InputError
from qaptain.kinds import all_extensions
from qaptain.web.child import Child
from qaptain.web.forms import form_fields
from qaptain.web.guard import NOTHING_ELSE
from qaptain.web.search import Search

_MOST_JSON_BYTES, _LONGEST_SECONDS = 20 * 10**6, 86_400
_HERE = Path(__file__).parent
_MEDIA = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_ASSETS = [*(_HERE / "static").rglob("*.*"), _HERE.parent / "report/page/elements.js"]
_SCRIPT = re.compile(rb'<script(?: type="module")?>(.*?)</script>', re.DOTALL)


class Routes:
    """Each handler runs in a thread, and takes the request and its body."""

    def __init__(self, project: ProjectFile, desk: Child, search: Search) -> None:
        self._project, self._desk, self._search = project, desk, search

    def all(self) -> list[BaseRoute]:
        """Return every route."""
        handlers: dict[str, Callable[[Request, bytes], Any]] = {
            "GET /forms": lambda *_: form_fields() | {"project": str(self._project.path)},
            "GET /project": lambda *_: self._state(self._project.head()),
            "PUT /project": self._change,
            "POST /undo": lambda _, body: self._step(False, body),
            "POST /redo": lambda _, body: self._step(True, body),
            "POST /files": self._upload,
            "GET /files/{digest}": self._file,
            "GET /examples": lambda *_: self._ask("tables:examples"),
            "POST /examples": self._example,
            "POST /reading": self._reading,
            "POST /cells": self._cells,
            "POST /search": self._start,
            "POST /stop": self._stop,
            "GET /search.svg": self._best_so_far,
            "GET /layouts/{id}/facts": self._facts,
            "GET /layouts/{id}/page": self._page,
            "GET /layouts/{id}/picture": self._picture,
            "GET /layouts/{id}/file{extension}": self._output,
        }
        routes: list[BaseRoute] = []
        for key, handler in handlers.items():
            method, path = key.split()
            most = MAX_BYTES if path == "/files" else _MOST_JSON_BYTES
            routes.append(Route(path, _endpoint(handler, most), methods=[method]))
        # Scripts have the paths that they have in the package, so that their imports hold.
        paths = {f"/{x.relative_to(_HERE.parent).as_posix()}": x for x in _ASSETS}
        paths["/"] = _HERE / "static/index.html"
        return routes + [Route(path, _asset(file)) for path, file in paths.items()]

    def _ask(self, job: str, *arguments: Any) -> Any:
        return self._desk.run(job, self._project, *arguments)

    def _state(self, head: Head) -> dict[str, Any]:
        return head._asdict() | {"search": self._search.facts()}

    def _change(self, _: Request, body: bytes) -> Any:
        revision, document = _fields(body, revision=int, document=dict)
        return self._state(self._project.change(lambda _: document, revision))

    def _step(self, forward: bool, body: bytes) -> Any:
        return self._state(self._project.step(forward, *_fields(body, revision=int)))

    def _upload(self, request: Request, body: bytes) -> Any:
        name = file_name(request.query_params.get("name", ""))
        return {"name": name, "digest": self._project.store(body)}

    def _file(self, request: Request, _: bytes) -> Response:
        data = self._project.content(request.path_params["digest"])
        return _download(data, request.query_params.get("name", ""))

    def _example(self, _: Request, body: bytes) -> Any:
        (name,) = _fields(body, name=str)
        return {"name": f"{name}.xlsx", "digest": self._ask("tables:example", name)}

    def _reading(self, _: Request, body: bytes) -> Any:
        reading = self._ask("reading:reading", checked_setup(*_fields(body, setup=dict)))
        self._search.prepare()  # any sooner, it would slow the opening of the page
        return reading

    def _cells(self, _: Request, body: bytes) -> Any:
        asked = _fields(body, setup=dict, file=str, sheet=str | None, row=int)
        if asked[1] not in checked_setup(asked[0])["files"]:
            raise InputError("The project has no such file.")
        return self._ask("tables:cells", *asked)

    def _start(self, _: Request, body: bytes) -> Any:
        (seconds,) = _fields(body, seconds=int | float | None)
        if seconds is not None and not 0 < seconds <= _LONGEST_SECONDS:
            raise InputError("A search takes more than no time, and at most a day.")
        self._search.start(seconds)
        return self._state(self._project.head())

    def _stop(self, *_: Any) -> Any:
        self._search.stop()
        return self._state(self._project.head())

    def _best_so_far(self, *_: Any) -> Response:
        if (best := self._search.best) is None:
            raise InputError("The search has no layout yet.")
        return _svg(self._ask("layouts:passing_picture", *best))

    def _alternative(self, request: Request) -> Alternative:
        for each in self._project.head().document["alternatives"]:
            if each["id"] == request.path_params["id"]:
                return each
        raise InputError("The project no longer has this layout.")

    def _about(self, job: str, request: Request, *more: Any) -> Any:
        return self._ask(f"layouts:{job}", self._alternative(request), *more)

    def _facts(self, request: Request, _: bytes) -> Any:
        return self._about("facts", request, self._project.head().document["setup"])

    def _picture(self, request: Request, _: bytes) -> Response:
        return _svg(self._about("picture", request, "small" in request.query_params))

    def _page(self, request: Request, _: bytes) -> Response:
        """Serve a report, where only the scripts that it was written with may run."""
        page = self._about("output", request, ".html", False)
        digests = (base64.b64encode(hashlib.sha256(x).digest()) for x in _SCRIPT.findall(page))
        scripts = " ".join(f"'sha256-{digest.decode()}'" for digest in digests)
        policy = f"{NOTHING_ELSE}; script-src {scripts}; style-src 'unsafe-inline'; img-src data:"
        return Response(page, headers={"content-security-policy": policy}, media_type="text/html")

    def _output(self, request: Request, _: bytes) -> Response:
        if (extension := request.path_params["extension"]) not in all_extensions():
            raise InputError("qaptain writes no such file.")
        name, alone = self._alternative(request)["name"], "alone" in request.query_params
        return _download(self._about("output", request, extension.lower(), alone), name + extension)


def _endpoint(
    handler: Callable[[Request, bytes], Any], most: int
) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        too_large = JSONResponse({"error": f"That is past the limit of {most // 10**6} MB."}, 413)
        if int(request.headers.get("content-length", 0)) > most:
            return too_large
        body = bytearray()
        async for chunk in request.stream():
            body += chunk
            if len(body) > most:
                return too_large
        try:
            answer = await run_in_threadpool(handler, request, bytes(body))
        except InputError as error:
            return _json({"error": str(error)}, 409 if isinstance(error, Stale) else 400)
        return answer if isinstance(answer, Response) else _json(answer)

    return endpoint


def _json(fields: Any, status: int = 200) -> Response:
    return Response(json.dumps(fields), status, media_type="application/json")


def _asset(file: Path) -> Callable[[Request], Response]:
    return lambda _: Response(file.read_bytes(), media_type=_MEDIA[file.suffix])


def _fields(body: bytes, **types: Any) -> list[Any]:
    """Return the fields of a request's JSON, each of its type."""
    try:
        given = json.loads(body)
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict) or not all(isinstance(given.get(x), types[x]) for x in types):
        raise InputError(f"The request must be a JSON object with {', '.join(types)}.")
    return [given.get(name) for name in types]


def _svg(data: bytes) -> Response:
    policy = f"{NOTHING_ELSE}; style-src 'unsafe-inline'"
    return Response(data, headers={"content-security-policy": policy}, media_type="image/svg+xml")


def _download(data: bytes, name: str) -> Response:
    headers = {"content-disposition": f"attachment; filename*=utf-8''{quote(file_name(name))}"}
    return Response(data, headers=headers, media_type="application/octet-stream")
