"""Fetching, from a server on loopback."""

import hashlib
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from support import free_address

from qaptain.tables.benchmarks import catalog, downloads

CONTENT = b"2\n0 1\n1 0\n0 3\n3 0\n"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        mood, _, file = self.path[1:].partition("/")
        self.send_response(404 if mood == "missing" or file != "qaplib/had12.dat" else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"cut": CONTENT[:5], "wrong": CONTENT[::-1]}.get(mood, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture
def base(monkeypatch, tmp_path):
    entry = replace(
        catalog.catalog()["had12"], sha256=hashlib.sha256(CONTENT).hexdigest(), best_known=5
    )
    monkeypatch.setitem(catalog.catalog(), "had12", entry)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    for module in catalog, downloads:
        monkeypatch.setattr(module, "instance_folder", lambda: tmp_path / "cache")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_fetched_instance_is_found_by_name(cli, base):
    assert "qaptain fetch had12" in cli("solve", "had12").err
    assert cli("fetch", "had12", "--base-url", f"{base}/good").status == 0
    assert cli("fetch", "HAD12", "--base-url", f"{base}/missing").status == 0  # from the cache
    assert cli("solve", "had12", "--json").json()["gap_percent"] == 20


@pytest.mark.parametrize(
    ("mood", "cause"), [("missing", "404"), ("cut", "was cut"), ("wrong", "checksum")]
)
def test_a_failure_is_named_and_leaves_nothing(cli, base, tmp_path, mood, cause):
    ran = cli("fetch", "had12", "--base-url", f"{base}/{mood}")
    assert (ran.status, cause in ran.err, "QAPTAIN_DATA" in ran.err) == (2, True, True)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_offline_it_says_where_to_put_the_files(cli, base, tmp_path):
    ran = cli("fetch", "qaplib", "--base-url", free_address().replace("tcp", "http"))
    assert (ran.status, "cannot be reached" in ran.err, str(tmp_path / "cache") in ran.err) == (
        2,
        True,
        True,
    )


def test_the_data_folder_is_searched_with_its_subfolders(cli, monkeypatch, tmp_path):
    (tmp_path / "data" / "deep").mkdir(parents=True)
    (tmp_path / "data" / "deep" / "Had12.dat").write_bytes(CONTENT)
    monkeypatch.setenv("QAPTAIN_DATA", str(tmp_path / "data"))
    found = cli("solve", "had12", "--json").json()
    assert (found["cost"], "best_known" in found) == (6, False)  # a namesake has no best known
