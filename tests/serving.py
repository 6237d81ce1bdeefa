"""A real `dueline serve` in a process of its own, a client for it, and a small export to give it."""

import base64
import http.client
import json
import signal
import subprocess
import sys
import time
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

START, HOURS = "2027-03-01 08:00", "Mon-Fri 08:00-16:00"
# The last two headers mean nothing to the reader.
EXPORT = """\
Order,Step,Machine,Zq1 (h),Zq2
Gate,10,Saw,2,2027-03-02 12:00
Gate,20,Drill,3,2027-03-02 12:00
Rail,10,Saw,3,2027-03-03 12:00
Rail,20,Drill,2,2027-03-03 12:00
Post,10,Saw,2,2027-03-04 16:00
Post,20,"Drill, Mill",4,2027-03-04 16:00
"""
CHOICES = {
    "start": START,
    "hours": HOURS,
    "machines": "Saw, Drill, Mill",
    "columns": {"duration": "Zq1 (h)", "due": "Zq2"},
}


def upload(name, content):
    return {
        "name": name,
        "content": base64.b64encode(content.encode() if isinstance(content, str) else content).decode(),
    }


def to_text(notice):
    """Return a notice's sentence as the terminal shows it."""
    return "".join(part if isinstance(part, str) else part["flag"] for part in notice["parts"])


class Answer(NamedTuple):
    status: int
    body: bytes
    headers: http.client.HTTPMessage


class Served:
    def __init__(self, folder, *arguments):
        command = [sys.executable, "-m", "dueline", "serve", "--no-browser", "--keep-in", folder, *arguments]
        port = [] if "--port" in arguments else ["--port", "0"]
        self.process = subprocess.Popen(
            [*command, *port], stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
        )
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.process.communicate()[1]
        parts = urlsplit(self.address)
        self.port, (self.key,) = parts.port, parse_qs(parts.query)["key"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def kill(self):
        """End the server with no chance to tidy up."""
        if self.process.returncode is None:
            self.process.kill()
            self.process.communicate(timeout=60)

    def end(self, how=signal.SIGINT):
        """Send Ctrl-C, and return the exit status and standard error. Windows cannot send it, so there this kills."""
        if self.process.returncode is not None:
            return None
        self.process.send_signal(signal.SIGTERM if sys.platform == "win32" else how)
        said = self.process.communicate(timeout=60)[1]
        return self.process.returncode, said

    def request(self, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        headers = {"X-Dueline-Key": self.key} | (headers or {})
        sent = json.dumps(body).encode() if isinstance(body, dict) else body
        connection.request("POST" if sent else "GET", path, sent, {k: v for k, v in headers.items() if v is not None})
        with connection.getresponse() as response:
            answer = Answer(response.status, response.read(), response.headers)
        connection.close()
        return answer

    def state(self):
        return json.loads(self.request("/api/state").body)

    def until(self, holds):
        # The first search of all waits for the solver to compile.
        deadline = time.monotonic() + 600
        while not holds(state := self.state()):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return state

    def send(self, do, **values):
        answer = self.request("/api/command", {"do": do, **values})
        assert answer.status == 200, answer.body

    def do(self, do, **values):
        """The state once the command's search is over."""
        self.send(do, **values)
        return self.until(lambda state: state["search"] is None)

    def refusal(self, do, **values):
        """Why a command came to nothing, be it at once or after a search."""
        version, answer = self.state()["version"], self.request("/api/command", {"do": do, **values})
        state = self.until(lambda state: state["search"] is None)
        assert state["version"] == version
        assert answer.status in (200, 400, 422)
        if answer.status == 400:
            return answer.body.decode()
        return to_text(state["failure"] if answer.status == 200 else json.loads(answer.body))

    def plan(self, export=EXPORT, **choices):
        self.send("bring", files=[upload("export.csv", export)], how="fresh")
        self.send("choose", options=CHOICES | choices)
        return self.do("simply", action="plan")

    def rows(self):
        """The plan's rows by name."""
        return {row["name"]: row for row in json.loads(self.request("/api/download/json").body)["jobs"]}
