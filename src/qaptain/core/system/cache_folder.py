"""Where qaptain keeps what it can make or fetch again."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder() -> Path:
    """Return the user's cache, which ``QAPTAIN_CACHE`` overrides."""
    chosen = os.environ.get("QAPTAIN_CACHE")
    return Path(chosen).expanduser() if chosen else user_cache_path("qaptain", appauthor=False)
