"""A clock that acts out a story between the rounds of a watch, and a webhook on loopback."""

import gc
import json
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from nominate_openreview.cli import watch as watch_command
from nominate_openreview.cli.main import run
from nominate_openreview.planning.watching import Clock
from tests.support import Result


class StoryClock(Clock):
    """Takes one step of a story in each wait, and presses Ctrl-C when there is none left."""

    def __init__(self, steps, end_round):
        self.steps = list(steps)
        self.time = datetime.now(UTC)
        self._end_round = end_round

    def now(self):
        return self.time

    def sleep(self, seconds):
        self.time += timedelta(seconds=seconds)

    def wait(self, interval):
        if not self.steps:
            raise KeyboardInterrupt
        self._end_round()
        super().wait(interval)
        step = self.steps.pop(0)
        if isinstance(step, timedelta):
            self.time += step
        elif step:
            step()


class Story:
    """What each round of a watch printed and requested."""

    def __init__(self):
        self.rounds = []
        self.requests = []
        self.code = None

    @property
    def said(self):
        return " ".join(each.said for each in self.rounds)


@pytest.fixture(autouse=True)
def no_notifications(monkeypatch):
    monkeypatch.delenv("NOMINATE_OR_NOTIFY", raising=False)


@pytest.fixture
def watch(site, capsys, monkeypatch):
    """Run `check --watch`. A step is a function, time spent asleep, or None for a quiet round."""

    def invoke(*flags, steps=()):
        story = Story()

        def end_round():
            story.rounds.append(Result(None, *capsys.readouterr()))
            story.requests.append(list(site.requests))
            site.requests.clear()

        monkeypatch.setattr(watch_command, "Clock", lambda: StoryClock(steps, end_round))
        story.code = run(["check", "--watch", *map(str, flags)])
        end_round()
        return story

    yield invoke
    gc.enable()


class Webhook(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"json://127.0.0.1:{self.server_port}/SECRET-TOKEN"
        self.posts = []
        self.is_down = False

    @property
    def messages(self):
        return [post["message"] for post in self.posts]

    def go_down(self):
        self.is_down = True

    def come_back(self):
        self.is_down = False


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if not self.server.is_down:
            self.server.posts.append(body)
        self.send_response(500 if self.server.is_down else 200)
        self.send_header("Content-Length", "2")
        self.end_headers()
        self.wfile.write(b"ok")

    def log_message(self, *arguments):
        pass


@pytest.fixture
def webhook():
    with Webhook() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
