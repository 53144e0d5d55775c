"""Opening a project, and serving it on this machine."""

import contextlib
import secrets
import socket
from collections.abc import Callable, Sequence
from pathlib import Path

import uvicorn
from starlette.routing import Mount, Router

from qaptain.api.projects.document import Document, file_name
from qaptain.api.projects.project_file import EXTENSION, ProjectFile, is_project
from qaptain.core.errors import MAX_BYTES, InputError
from qaptain.core.system.atomic_files import check_writable, reason
from qaptain.web.child import Child
from qaptain.web.guard import Guard
from qaptain.web.routes import Routes
from qaptain.web.search import Search


def open_project(files: Sequence[str]) -> ProjectFile:
    """Open the project among some files, or else one named for the first, and add the others."""
    named = [file for file in files if is_project(file)]
    if named[1:]:
        raise InputError(f"{named[0]} and {named[1]} are both projects. Name one.")
    contents = {file_name(Path(x).name): _content(Path(x)) for x in files if x not in named}
    if len(contents) < len(set(files)) - len(named):
        raise InputError("Two of the files have the same name. Rename one.")
    project = ProjectFile(named[0] if named else Path([*files, "layout"][0]).stem + EXTENSION)
    check_writable(project.path)
    if not project.path.exists():
        project.create()
    project.drop_unused()
    digests = {name: project.store(data) for name, data in contents.items()}

    def add(document: Document) -> Document:
        document["setup"]["files"] |= digests
        return document

    project.change(add)
    return project


def _content(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is past the limit of {MAX_BYTES // 10**6} MB.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {reason(error)}.") from None


def serve(project: ProjectFile, port: int, ready: Callable[[str], None]) -> None:
    """Serve until interrupted. ``ready`` gets the address once it can be opened."""
    with contextlib.ExitStack() as stack:
        try:
            listener = stack.enter_context(socket.create_server(("127.0.0.1", port)))
        except OSError as error:
            raise InputError(
                f"Port {port} cannot be used: {reason(error)}. Try --port 0."
            ) from None
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        desk = stack.enter_context(contextlib.closing(Child("layouts:prepare")))
        search = stack.enter_context(contextlib.closing(Search(project)))
        router = Router([Mount(f"/{token}", routes=Routes(project, desk, search).all())])
        settings = uvicorn.Config(
            Guard(router, token, port),
            lifespan="off",
            ws="none",
            proxy_headers=False,
            log_level="error",
            timeout_graceful_shutdown=3,
        )

        class Server(uvicorn.Server):
            async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
                desk.close()  # so that no request is left waiting for it
                await super().shutdown(sockets)

        ready(f"http://127.0.0.1:{port}/{token}/")
        Server(settings).run([listener])
