"""Single replies, mocked."""

from types import SimpleNamespace

import pytest
import requests
import responses

from nominate_openreview import InputError, PlatformError, connect
from nominate_openreview.core.errors import InternalError
from nominate_openreview.platform.client import ATTEMPTS, LOGIN_ATTEMPTS
from nominate_openreview.platform.server import Server
from nominate_openreview.platform.transport import TIMEOUT
from tests.support import ADA, write

URL = "https://api.openreview.example"
NOTES = f"{URL}/notes"


@pytest.fixture
def api(monkeypatch):
    monkeypatch.setenv("OPENREVIEW_API_BASEURL_V2", URL)
    monkeypatch.setenv("OPENREVIEW_USERNAME", "ada@uni.example")
    monkeypatch.setenv("OPENREVIEW_PASSWORD", "pass-phrase")
    with responses.RequestsMock(assert_all_requests_are_fired=False) as mock:
        mock.post(f"{URL}/login", json={"token": "the-token", "user": {"profile": {"id": ADA}}})
        yield mock


def test_every_request_has_a_timeout(api):
    api.get(NOTES, json={"notes": []})
    connect().get("/notes", {})
    assert [call.request.req_kwargs["timeout"] for call in api.calls] == [TIMEOUT, TIMEOUT]


def test_a_netrc_does_not_replace_the_token(api, monkeypatch):
    monkeypatch.setenv("NETRC", str(write("netrc", "default login me password other").resolve()))
    api.get(NOTES, json={"notes": []})
    connect().get("/notes", {})
    assert api.calls[-1].request.headers["Authorization"] == "Bearer the-token"


PASSING = [
    {"status": 500, "json": {"message": "down"}},
    {"status": 503, "body": "<html>busy</html>"},
    {"body": requests.ConnectionError()},
    {"body": requests.ReadTimeout()},
    {"status": 429, "json": {}, "headers": {"Retry-After": "0"}},
]


@pytest.mark.parametrize("failure", PASSING)
def test_a_read_is_retried_in_silence(api, failure, capsys):
    api.get(NOTES, **failure)
    api.get(NOTES, json={"notes": [{"id": "n"}]})
    assert connect().get("/notes", {}) == [{"id": "n"}]
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("failure", PASSING)
def test_retries_are_bounded(api, failure):
    route = api.get(NOTES, **failure)
    with pytest.raises(PlatformError):
        connect().get("/notes", {})
    assert route.call_count == ATTEMPTS


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ({"status": 429, "json": {}, "headers": {"Retry-After": "2460"}}, "Come back in 41 min"),
        ({"status": 429, "json": {"details": {"resetTime": "2999-01-01T00:00:00Z"}}}, "Come back"),
        ({"status": 429, "body": "slow down"}, "Come back in an hour"),
        ({"status": 403, "json": {"name": "ChallengeRequiredError"}}, "challenge"),
        ({"status": 302, "headers": {"Location": f"{URL}/elsewhere"}}, "redirect"),
        ({"body": "<html>Are you human?</html>"}, "web page"),
        ({"body": '{"notes": ['}, "malformed"),
        ({"json": []}, "malformed"),
        ({"json": {}}, "no list of notes"),
        ({"json": {"notes": [None]}}, "no id"),
        ({"json": {"notes": [], "count": 3}}, "only 0 of 3"),
        ({"status": 400, "json": {"message": "the-token or pass-phrase"}}, r"\[hidden\] or \[hid"),
    ],
)
def test_a_lasting_failure_is_an_error_at_once(api, reply, words):
    route = api.get(NOTES, **reply)
    with pytest.raises(PlatformError, match=words):
        connect().get_all("/notes", {})
    assert route.call_count == 1


@pytest.fixture
def pauses(monkeypatch):
    seconds = []
    monkeypatch.setattr("tenacity.nap.time", SimpleNamespace(sleep=seconds.append))
    return seconds


def limit_logins(api, seconds):
    limited = {"status": 429, "json": {}, "headers": {"Retry-After": str(seconds)}}
    return api.replace(responses.POST, f"{URL}/login", **limited)


@pytest.mark.parametrize("seconds", [8, 55])
def test_a_short_rate_limit_on_the_login_is_waited_out(api, pauses, seconds):
    limit_logins(api, seconds)
    api.post(f"{URL}/login", json={"token": "the-token", "user": {"profile": {"id": ADA}}})
    said = []
    assert connect(progress=said.append).account == ADA
    assert pauses == [seconds]
    assert f"Waiting {seconds} s" in said[0]


@pytest.mark.parametrize(("seconds", "attempts"), [(8, LOGIN_ATTEMPTS), (600, 1)])
def test_a_lasting_rate_limit_on_the_login_ends_the_run(api, pauses, seconds, attempts):
    limit_logins(api, seconds)
    with pytest.raises(PlatformError, match="Come back"):
        connect()
    assert len(api.calls) == attempts


def test_an_api_v1_address_is_refused_for_v2(monkeypatch):
    monkeypatch.setenv("OPENREVIEW_API_BASEURL_V2", "https://api.openreview.net/")
    with pytest.raises(InputError, match="API v1 address"):
        Server.from_environment()


def test_a_server_that_repeats_a_page_cannot_cause_a_loop(api):
    api.get(NOTES, json={"notes": [{"id": str(n)} for n in range(1000)]})
    with pytest.raises(PlatformError, match="same page twice"):
        connect().get_all("/notes", {})


@pytest.mark.parametrize(
    ("method", "path"),
    [("POST", "/notes/edits"), ("POST", "/groups/edits"), ("DELETE", "/notes"), ("PUT", "/notes")],
)
def test_the_transport_refuses_any_write_without_consent(api, method, path):
    with pytest.raises(InternalError, match="nobody consented"):
        connect().request(method, path, json={})
    assert len(api.calls) == 1


def test_the_transport_lets_one_permitted_edit_through_once(api):
    route, client = api.post(f"{URL}/notes/edits", json={}), connect()
    with client.transport.permitting({"a": 1}), pytest.raises(InternalError):
        client.request("POST", "/notes/edits", json={"a": 2})
    with client.transport.permitting({"a": 1}):
        client.request("POST", "/notes/edits", json={"a": 1})
        with pytest.raises(InternalError):
            client.request("POST", "/notes/edits", json={"a": 1})
    assert route.call_count == 1


def test_the_default_addresses_are_the_official_pair(monkeypatch):
    monkeypatch.delenv("OPENREVIEW_API_BASEURL_V2")
    official = Server("https://api2.openreview.net", "https://api.openreview.net")
    assert Server.from_environment() == official
    monkeypatch.setenv("OPENREVIEW_API_BASEURL_V2", URL)
    assert Server.from_environment() == Server(URL, None)
    monkeypatch.setenv("OPENREVIEW_API_BASEURL", official.v1_url)
    with pytest.raises(InputError, match="not the v1 twin"):
        Server.from_environment()


@pytest.mark.parametrize("url", ["http://uni.example", "uni.example", "https://me:pw@uni.example"])
def test_an_address_that_would_expose_the_login_is_refused(monkeypatch, url):
    monkeypatch.setenv("OPENREVIEW_API_BASEURL_V2", url)
    with pytest.raises(InputError, match="must be an https"):
        Server.from_environment()
