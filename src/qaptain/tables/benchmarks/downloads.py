"""Fetching instances into the user's cache."""

import logging
import os
from pathlib import Path

import pooch
import requests

from qaptain.core.errors import InputError, quoted, suggestion
from qaptain.tables.benchmarks.catalog import catalog, instance_folder, suites

pooch.get_logger().setLevel(logging.ERROR)


def fetch(name: str, base_url: str | None = None) -> Path:
    """Download an instance unless the cache has it, and check its checksum.

    With a base address, or ``QAPTAIN_BASE_URL``, it comes from ``BASE/SUITE/NAME.dat``.
    """
    instance = catalog().get(name.lower().removesuffix(".dat"))
    if instance is None:
        known = [*suites(), *(each.name for each in catalog().values())]
        raise InputError(f"There is no instance or suite {quoted(name)}.{suggestion(name, known)}")
    file, folder = f"{instance.name}.dat", instance_folder() / instance.suite
    base = base_url or os.environ.get("QAPTAIN_BASE_URL")
    url = f"{base.rstrip('/')}/{instance.suite}/{file}" if base else instance.url
    try:
        downloader = pooch.HTTPDownloader(timeout=(5, 30))
        return Path(
            pooch.retrieve(url, f"sha256:{instance.sha256}", file, folder, downloader=downloader)
        )
    except requests.HTTPError as error:
        cause = f"the server answered {getattr(error.response, 'status_code', 'with an error')}"
    except requests.exceptions.ChunkedEncodingError:
        cause = "the connection was cut"
    except (requests.ConnectionError, requests.Timeout):
        cause = "the server cannot be reached"
    except requests.RequestException:
        cause = "that is not a web address"
    except ValueError:
        cause = "the file has the wrong checksum, and was discarded"
    except OSError as error:
        cause = f"the cache cannot be written ({error.strerror})"
    raise InputError(
        f"{instance.name} could not be fetched from {url}: {cause}. Without a connection, "
        f"put {file} in "
        f"{folder} or in a folder that QAPTAIN_DATA names."
    )
