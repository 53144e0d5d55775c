"""The server, against the library's answers and brute force."""

import contextlib
import http.client
import itertools
import json
import os
import shlex
import signal
import socket
import sys
from pathlib import Path
from urllib.parse import urlsplit
from xml.etree import ElementTree

import pytest
from serving import running

from qaptain.api.templates import template_workbook

pytestmark = pytest.mark.xdist_group("app")
TRIPS = {("Saw", "Mill"): 9, ("Mill", "Paint"): 4, ("Saw", "Pack"): 6, ("Pack", "Paint"): 1}
FLOW = "from,to,trips\n" + "".join(f"{a},{b},{n}\n" for (a, b), n in TRIPS.items())
BAYS = {"A": 0, "B": 1, "C": 4, "D": 9}
FILES = {
    "flow.csv": FLOW,
    "bays.csv": "name,x,y\n" + "".join(f"{k},{x},0\n" for k, x in BAYS.items()),
}
INPUTS = {"flow": ["flow.csv"], "coordinates": ["bays.csv"]}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks for children in /proc")


def least_cost(**pins):
    names = "Saw", "Mill", "Paint", "Pack"
    layouts = (dict(zip(names, order, strict=True)) for order in itertools.permutations(BAYS))
    return min(
        sum(n * abs(BAYS[at[a]] - BAYS[at[b]]) for (a, b), n in TRIPS.items())
        for at in layouts
        if at.items() >= pins.items()
    )


def workers_of(app):
    lists = Path(f"/proc/{app.process.pid}/task").glob("*/children")
    children = [int(pid) for listed in lists for pid in listed.read_text().split()]
    return [x for x in children if b"spawn_main" in Path(f"/proc/{x}/cmdline").read_bytes()]


def begin_long_search(app):
    app.begin({"floor.xlsx": template_workbook("floor")}, problem=["floor.xlsx"])
    app.ask("search", {"seconds": 3600})
    return app.search_until(lambda search: "cost" in search)


def test_the_app_the_project_and_the_command_agree_with_brute_force(app, cli):
    app.begin(FILES, **INPUTS, fixed=["Saw=D"])
    found = app.solved()["found"]
    assert app.saved()["cost"] == least_cost(Saw="D") > least_cost()
    project = app.folder / "layout.qaptain"
    assert cli("solve", project, "--json").json()["cost"] == least_cost(Saw="D")
    facts = app.ask(f"layouts/{found}/facts")
    for name, digest in app.document["setup"]["files"].items():
        Path(name).write_bytes(app.request("GET", f"files/{digest}").content)
    words = shlex.split(facts["command"])[1:]
    assert cli(*words, "--json").json()["cost"] == least_cost(Saw="D")
    Path("more.csv").write_text("facility,location\nMill,A\n")
    joined = cli("solve", project, "--fix", "more.csv", "--json").json()
    assert joined["cost"] == least_cost(Saw="D", Mill="A")
    starts = {
        ".html": b"<!doc",
        ".xlsx": b"PK",
        ".png": b"\x89PNG",
        ".pdf": b"%PDF",
        ".svg": b"<svg",
    }
    for extension in facts["extensions"]:
        output = app.request("GET", f"layouts/{found}/file{extension}")
        assert output.ok and output.content.startswith(starts.get(extension, b""))
    assert set(facts["extensions"]) > set(starts)


@pytest.mark.parametrize(
    "example", ["factory", "seating", "keyboard", "floor", "line", "warehouse"]
)
def test_pins_hold_in_every_kind(app, cli, example):
    files = {"book.xlsx": template_workbook(example)}
    seconds = None if example in ("floor", "seating") else 0.2  # their rules take some searching
    app.begin(files, problem=["book.xlsx"])
    found = app.solved(seconds)["found"]
    pins = dict(list(app.ask(f"layouts/{found}/facts")["pins"].items())[1:6:2])
    Path("book.xlsx").write_bytes(files["book.xlsx"])
    Path("layout.csv").write_bytes(app.request("GET", f"layouts/{found}/file.csv").content)
    priced = cli("evaluate", "book.xlsx", "layout.csv", "--json").json()
    assert (priced["cost"], priced["feasible"]) == (pytest.approx(app.saved()["cost"]), True)
    first = app.document["alternatives"]
    app.begin(files, first, problem=["book.xlsx"], fixed=list(pins.values()))
    assert app.ask(f"layouts/{found}/facts")["comparable"]  # priced anew, with the pins
    found = app.solved(seconds)["found"]
    assert len(pins) == 3 and app.ask(f"layouts/{found}/facts")["pins"].items() >= pins.items()


def test_stop_keeps_the_best_so_far(app):
    begin_long_search(app)
    assert app.request("GET", "search.svg").content.startswith(b"<svg")
    assert app.request("POST", "search", json={"seconds": 1}).status_code == 400
    for _ in "double", "click":
        app.ask("stop", {})
    app.search_until(lambda search: not search["running"])
    assert app.saved()["stop_reason"] == "interrupted"


def test_a_large_front_is_drawn_while_it_is_searched(app):
    names = [f"<M{k}>" for k in range(64)]
    files = {
        f"flow {step}.csv": "from,to,trips\n"
        + "".join(f"{a},{names[k - step]},1\n" for k, a in enumerate(names))
        for step in (1, 9)
    }
    app.begin(files, flow=list(files), grid=["8x8"])
    app.ask("search", {"seconds": 3600})
    app.search_until(lambda search: "layouts" in search)
    picture = ElementTree.fromstring(app.request("GET", "search.svg").content)
    app.ask("stop", {})
    app.search_until(lambda search: not search["running"])
    spots = {x.text: (x.get("x"), x.get("y")) for x in picture.iterfind("{*}text")}
    assert sorted(spots) == sorted(names) and len(set(spots.values())) == 64


@pytest.mark.parametrize(
    ("table", "role"),
    [
        ("Forklifts\nOrigin;Destination;Pallets\nA;B;1", "flow"),
        ("From bay,To bay,Metres\nA,B,1", "distance"),
        ("Auftrag,Artikel,Menge\n1,A,1", "orders"),
        ("Part,Step,Machine\nP,1,Saw", "routes"),
        ("Room,X,Y\nA,0,0", "coordinates"),
        ("Department,Size (m2)\nA,1", "facilities"),
        ("Machine,Bay\nSaw,A", "start"),
        ("Guest,Family\nAda,King", "groups"),
        ("Colour,Weight\nRed,1", None),
    ],
)
def test_headings_suggest_a_role(app, table, role):
    setup = app.begin({"t.csv": table})
    cells = app.ask("cells", {"setup": setup, "file": "t.csv", "sheet": None, "row": 1})
    assert (cells["suggested"], cells["role"]) == (role, None)


def test_an_error_names_its_cell_and_the_forms_words(app):
    setup = app.begin(FILES | {"flow.csv": FLOW + "Saw,Paint,many\n"}, **INPUTS)
    error = app.ask("reading", {"setup": setup})["error"]
    assert error["place"] == {"file": "flow.csv", "sheet": None, "cell": "C6"}
    setup = app.begin(FILES, flow=["flow.csv"])
    message = app.ask("reading", {"setup": setup})["error"]["message"]
    assert "“Coordinates”" in message and "--" not in message


def test_a_pin_that_needs_a_start_is_blamed_before_any_search(app):
    files = {"flow.csv": FLOW, "areas.csv": "name,area\nSaw,9\nMill,9\nPaint,9\nPack,9\n"}
    inputs = {"flow": ["flow.csv"], "facilities": ["areas.csv"], "building": ["8x8"]}
    setup = app.begin(files, **inputs, fixed=["Saw", "Mill=0,0,3,3"])
    error = app.ask("reading", {"setup": setup})["error"]
    assert "no start" in error["message"] and error["rules"] == [["fixed", "Saw"]]


def test_a_stale_change_is_refused(app):
    app.begin(FILES, **INPUTS)
    old = app.ask("project")
    setup = app.begin(FILES, **INPUTS, unit=["m"])
    for method, path in ("PUT", "project"), ("POST", "undo"):
        assert app.request(method, path, json=old).status_code == 409
    assert app.document["setup"] == setup


def test_only_the_token_and_the_own_host_get_in(app):
    address = urlsplit(app.address)
    assert address.hostname == "127.0.0.1" and len(address.path) > 32
    root = f"http://{address.netloc}"
    for path in "", "project", "forms", "web/static/main.js", "search.svg":
        for prefix in "/", "/wrong/", address.path[:-2] + "/", "/é/":
            assert app.session.get(root + prefix + path).status_code == 403
    foreign = {"Host": "example.test"}, {"Origin": "http://example.test"}, {"Origin": "null"}
    for headers in (*foreign, {"Origin": "http://127.0.0.1:1"}):
        assert app.request("POST", "stop", headers=headers).status_code == 403
    assert app.request("POST", "stop", headers={"Origin": root}).ok
    policy = app.request("GET", "").headers["content-security-policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


def test_no_file_outside_the_project_is_read(app, tmp_path):
    (outside := tmp_path / "secret.csv").write_text("facility,location\nSaw,A\n")
    pair = [[0, 1], [1, 0]]
    naming = json.dumps({"flow": pair, "distance": pair, "fixed": [str(outside)]})
    for setup in (
        app.begin(FILES, **INPUTS, fixed=[str(outside)]),
        app.begin(FILES, **INPUTS, start=[str(outside)]),
        app.begin({"p.json": naming}, problem=["p.json"]),
    ):
        assert (
            "the project has no such file"
            in app.ask("reading", {"setup": setup})["error"]["message"]
        )
    digest = app.upload("a.csv", FLOW)
    for setup in (
        {"files": {"../a.csv": digest}, "inputs": {}},
        {"files": {}, "inputs": {"problem": ["nug12"]}},
        {"files": {}, "inputs": {"method": ["os:system"]}},
    ):
        assert app.request("POST", "reading", json={"setup": setup}).status_code == 400


@pytest.mark.parametrize(
    "body", [b"", b"[]", b"{}", b"\xff", b'{"setup": {}, "revision": "1", "seconds": -1}']
)
def test_a_malformed_request_gets_a_message(app, body):
    for route in "PUT project", "POST undo", "POST reading", "POST cells", "POST examples":
        answer = app.request(*route.split(), data=body)
        assert (answer.status_code, bool(answer.json()["error"])) == (400, True)


def test_a_large_upload_is_refused_before_it_is_sent(app):
    address = urlsplit(app.address)
    with contextlib.closing(http.client.HTTPConnection(address.netloc, timeout=60)) as connection:
        connection.request("POST", address.path + "files", headers={"Content-Length": 10**10})
        assert connection.getresponse().status == 413
    endless = (b" " * 10**6 for _ in range(21))
    assert app.request("PUT", "project", data=endless).status_code == 413


@on_linux
def test_a_crash_is_a_message_and_a_kill_loses_nothing(tmp_path):
    with running(tmp_path) as app:
        begin_long_search(app)
        (searching,) = workers_of(app)
        os.kill(searching, signal.SIGKILL)
        assert "memory" in app.search_until(lambda search: not search["running"])["error"]
        app.begin(FILES, **INPUTS)
        assert "found" in app.solved()
        before, workers = app.document, workers_of(app)
        app.process.kill()
        app.process.stdout.read()  # the children hold its output open for as long as they live
        assert workers
    with running(tmp_path) as app:
        assert app.document == before and app.saved()["cost"] == least_cost()


def test_the_command_refuses_what_it_cannot_open(cli):
    Path("notes.qaptain").write_text("Dear reader, this is no database at all.")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, words in (
            (["missing.csv"], "missing.csv cannot be read"),
            (["notes.qaptain"], "not a database"),
            (["a.qaptain", "b.qaptain"], "both projects"),
            (["--port", taken.getsockname()[1]], "--port 0"),
        ):
            ran = cli("app", "--no-browser", *arguments)
            assert (ran.status, words in ran.err) == (2, True), ran.err
    assert Path("notes.qaptain").read_text().startswith("Dear reader")
