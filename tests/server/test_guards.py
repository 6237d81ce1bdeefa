"""Requests that the page itself would never send."""

import json
import socket

import pytest
from serving import CHOICES, EXPORT, to_text, upload

from dueline.cli import main
from dueline.files.cells.size_limits import MOST_FILE_BYTES
from dueline.server.listening import open_port

DATA = ["/api/state", "/api/report", "/api/download/dueline", "/api/steps?order=Gate"]


@pytest.mark.parametrize(
    "headers",
    [
        {"X-Dueline-Key": None},
        {"X-Dueline-Key": "wrong"},
        {"X-Dueline-Key": "é"},
        {"Host": "elsewhere.example"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_strangers_get_no_data_and_change_nothing(served, headers):
    version = served.state()["version"]
    assert {served.request(path, headers=headers).status for path in DATA} == {403}
    assert served.request("/api/command", {"do": "example", "name": "workshop"}, headers).status == 403
    assert served.state()["version"] == version


def test_it_listens_on_loopback_only():
    with open_port(0) as listening:
        assert listening.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize(
    "path",
    [
        "/server/routes.py",
        "/server/scripts/../routes.py",
        "/server/static/%2e%2e/routes.py",
        "/server/scripts/",
        "/../pyproject.toml",
        "/a%00",
    ],
)
def test_nothing_is_served_but_the_assets(served, path):
    assert served.request(path).status == 404


def test_every_answer_has_a_strict_policy(served):
    for path in ("/", "/server/scripts/page.js", "/api/state", "/nowhere"):
        headers = served.request(path).headers
        policy = headers["Content-Security-Policy"]
        assert headers["X-Content-Type-Options"] == "nosniff"
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy


def test_neither_options_nor_uploads_nor_saved_work_can_name_a_file(served, tmp_path):
    (private := tmp_path / "machines.csv").write_text("Machine\nClassified\n")
    before = private.read_bytes()
    for option in ("setups", "routing", "calendar", "downtime", "settings"):
        assert "unknown field" in served.refusal("choose", options={option: str(private)})
        work = {"format": "dueline-work", "version": 1, "options": {option: str(private)}}
        assert "unknown field" in served.refusal("bring", files=[upload("work.dueline", json.dumps(work))])
    served.send("bring", files=[upload(str(private), "Job,Hours\nA,1\n")])
    for option in ("machines", "speeds", "days_off", "hours", "timezone", "encoding", "priority"):
        state = served.do("choose", options={option: str(private)})
        assert "Classified" not in json.dumps(state)
        served.send("simply", action="undo")
    assert state["files"] == ["machines.csv"]
    assert private.read_bytes() == before


def test_an_upload_over_the_limit_is_refused_before_it_is_read(served):
    answer = served.request("/api/command", b"{}", {"Content-Length": str(2 * MOST_FILE_BYTES)})
    assert (answer.status, b"512 MB" in answer.body) == (413, True)


@pytest.mark.parametrize(
    "body",
    [b"no JSON", b"[]", b'{"do": "fly"}', b"\xff\xfe", b'{"do":"choose","options":{"a":' + b"[" * 10**5],
    ids=range(5),
)
def test_a_request_that_cannot_be_used_is_refused(served, body):
    assert served.request("/api/command", body).status == 400


@pytest.mark.parametrize(
    "content", [b"", b"PK\x03\x04 cut short", b"\x00\x01\x02" * 50, b'{"jobs": 3}', b"just words"], ids=range(5)
)
def test_a_file_that_cannot_be_read_is_named(served, content):
    assert "odd.xlsx" in to_text(served.do("bring", files=[upload("odd.xlsx", content)])["reading"]["error"])
    assert "odd.xlsx" in served.refusal("simply", action="plan")


def test_a_bad_cell_far_down_is_shown_with_its_row(served):
    rows = "".join(f"Pin {number},10,Saw,1,2027-03-09 12:00\n" for number in range(400))
    served.send("bring", files=[upload("export.csv", f"{EXPORT}{rows}Last,10,Saw,long,2027-03-09 12:00\n")])
    reading = served.do("choose", options=CHOICES)["reading"]
    assert [(cell["row"], cell["position"]) for cell in reading["bad_cells"]] == [(408, 4)]
    assert reading["tables"][0]["rows"][-1] == {
        "number": 408,
        "cells": ["Last", "10", "Saw", "long", "2027-03-09 12:00"],
    }


def test_a_busy_port_is_an_error_only_if_it_was_asked_for(tmp_path, capsys, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert main(["serve", "--no-browser", "--keep-in", str(tmp_path), "--port", str(port)]) == 2
        assert f"{port} is in use" in capsys.readouterr().err
        monkeypatch.setattr("dueline.server.listening.USUAL_PORT", port)
        with open_port(None) as other:
            assert other.getsockname()[1] != port
