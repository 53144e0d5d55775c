"""Putting JavaScript modules, and the data that they work on, into one page."""

import base64
import json
import re
import zlib
from pathlib import Path
from typing import Any

from qaptain.report.page.frame import asset

_IMPORT = re.compile(r'^import \{[^}]*\} from "(.+)";\n', re.MULTILINE)


def joined(*modules: Path) -> str:
    """Return modules after all that they import. They share one scope, so names must differ."""
    codes: dict[Path, str] = {}

    def add(path: Path) -> None:
        if path not in codes:
            code = asset(path)
            for name in _IMPORT.findall(code):
                add((path.parent / name).resolve())
            codes[path] = re.sub(r"(?m)^export ", "", _IMPORT.sub("", code))

    for module in modules:
        add(module.resolve())
    return "\n".join(codes.values())


def module_script(module: Path) -> str:
    """Return the element that runs a module."""
    return f'<script type="module">{joined(module)}</script>'


def compressed(data: dict[str, Any]) -> str:
    """Write data as text that ``unpacked`` in elements.js reads."""
    return base64.b64encode(
        zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 4)
    ).decode()
