"""The app's one search: starting it, following it, stopping it, and keeping its answer."""

import itertools
import threading
import time
import uuid
from typing import Any

from qaptain.api.projects.document import Alternative, Document, Setup
from qaptain.api.projects.project_file import ProjectFile
from qaptain.core.errors import InputError
from qaptain.web.child import Child
from qaptain.web.forms import without_flags

_GRACE_SECONDS = 2


class Search:
    """Its answer joins the project whether or not a page is still open."""

    def __init__(self, project: ProjectFile) -> None:
        self._project, self._child = project, Child("searching:prepare")
        self._starting = threading.Lock()
        self.status: dict[str, Any] = {"run": 0, "running": False}
        self.best: tuple[Setup, Any] | None = None
        self._began = self._stopped = 0.0

    def prepare(self) -> None:
        """Load the solvers, ahead of the first search."""
        self._child.wake()

    def facts(self) -> dict[str, Any]:
        """Say how it stands."""
        return self.status | {"waited": time.monotonic() - self._began}

    def start(self, seconds: float | None) -> None:
        """Search the project's problem."""
        setup = self._project.head().document["setup"]
        with self._starting:
            if self.status["running"]:
                raise InputError("A search is running already. Stop it first.")
            self.status, self.best = {"run": self.status["run"] + 1, "running": True}, None
        self._began = time.monotonic()
        self.prepare()
        threading.Thread(target=self._run, args=(setup, seconds), daemon=True).start()

    def stop(self) -> None:
        """Ask for the best so far. If there is none yet, or that was asked before, end it now."""
        double_click = time.monotonic() - self._stopped < _GRACE_SECONDS
        if not self.status["running"] or (self.status.get("stopping") and double_click):
            return
        self._stopped = time.monotonic()
        patient = "elapsed" in self.status and not self.status.get("stopping")
        self.status |= {"stopping": True, "abandoned": not patient}
        if patient:
            self._child.ask_to_stop()
        else:
            self._child.kill()

    def close(self) -> None:
        """End the child process."""
        self._child.close()

    def _run(self, setup: Setup, seconds: float | None) -> None:
        def follow(facts: dict[str, Any]) -> None:
            if (layout := facts.pop("layout", None)) is not None:
                self.best = setup, layout
                facts["layouts"] = self.status.get("layouts", 0) + 1
            self.status |= facts

        try:
            job = "searching:search", self._project, setup, seconds
            digest, warnings = self._child.run(*job, report=follow)
            key = uuid.uuid4().hex
            self._project.change(lambda document: _with_answer(document, key, setup, digest))
            self.status |= {"found": key, "warnings": warnings}
        except InputError as error:
            if not self.status.get("abandoned"):
                self.status |= {"error": without_flags(str(error))}
        finally:
            self.status |= {"running": False}


def _with_answer(document: Document, key: str, setup: Setup, digest: str) -> Document:
    taken = {each["name"] for each in document["alternatives"]}
    name = next(x for k in itertools.count(1) if (x := f"Layout {k}") not in taken)
    found = Alternative(id=key, name=name, setup=setup, result=digest, layout=None, point=None)
    document["alternatives"].append(found)
    return document
