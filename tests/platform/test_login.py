import json
import stat

import pytest

from nominate_openreview import connect
from nominate_openreview.sandbox.world import PASSWORD
from tests.support import ADA, BO, NO_RULES, edit_json, finish, run_program

PLAN = ("plan", "--venue", NO_RULES, "--format", "json")


@pytest.fixture(autouse=True)
def papers(site):
    site.three_papers()


@pytest.fixture
def kept(site, cli, home):
    assert cli("login").code == 0
    site.drop_credentials()
    site.requests.clear()
    return next((home / "tokens").iterdir())


def test_a_run_logs_in_once_and_keeps_no_token(site, cli, home):
    assert cli(*PLAN, "--confirm", "--yes").code == 0
    assert site.count("/login") == 1
    assert not (home / "tokens").exists()


def test_a_kept_token_is_private_and_spares_the_login(site, cli, kept):
    assert stat.S_IMODE(kept.stat().st_mode) == 0o600
    assert PASSWORD not in kept.read_text()
    assert cli(*PLAN).json["account"] == ADA
    assert site.count("/login") == 0


def test_logout_drops_the_token(cli, kept):
    assert "Dropped" in cli("logout").said
    assert not kept.exists()
    assert "No token" in cli("logout").said
    assert "nominate-or login" in cli(*PLAN).err


def test_another_accounts_token_is_neither_used_nor_replaced(site, cli, kept):
    before = kept.read_text()
    site.become(BO)
    assert cli(*PLAN).json["account"] == BO
    assert kept.read_text() == before


@pytest.mark.parametrize(
    "name", [ADA, "~A._Quill1", "ada.quill@uni.example", "Ada.Quill@uni.example"]
)
def test_a_kept_token_is_used_even_with_a_password_in_the_environment(
    site, kept, monkeypatch, name
):
    site.become(ADA)
    monkeypatch.setenv("OPENREVIEW_USERNAME", name)
    assert connect().get("/notes", {"id": "absent"}) == []
    assert site.count("/login") == 0


def test_the_password_replaces_a_dead_kept_token_once(site, cli, kept):
    site.become(ADA)
    site.sessions.tokens.clear()
    assert cli(*PLAN).code == 0
    assert cli(*PLAN).code == 0
    assert site.count("/login") == 1


def test_a_wrong_password_behind_a_dead_token_is_tried_once(site, cli, kept):
    site.become(ADA)
    site.sessions.tokens.clear()
    site.ada.password = "another"
    assert "Invalid username or password" in cli(*PLAN).said
    assert site.count("/login") == 1


def test_a_renewal_does_not_bring_back_a_token_after_logout(site, cli, kept):
    site.become(ADA)
    client = connect()
    cli("logout")
    assert client.renew_login()
    assert not kept.exists()


def test_a_token_goes_only_to_the_server_that_issued_it(site, cli, kept, monkeypatch):
    monkeypatch.setenv("OPENREVIEW_API_BASEURL_V2", site.v1_url)
    assert "not logged in" in cli(*PLAN).err
    assert site.requests == []


@pytest.mark.parametrize("noticed_by", ["clock", "server"])
def test_an_expired_token_is_explained_or_renewed(site, cli, kept, monkeypatch, noticed_by):
    site.sessions.tokens.clear()
    if noticed_by == "clock":
        edit_json(kept, lambda login: login.update(expires="2020-01-01T00:00:00Z"))
    result = cli(*PLAN)
    assert result.code == 1
    assert result.out == ""
    assert "expired. Run `nominate-or login`" in result.err
    monkeypatch.setenv("OPENREVIEW_PASSWORD", PASSWORD)
    assert cli(*PLAN).code == 0
    assert site.count("/login") == 1
    assert json.loads(kept.read_text())["token"] in site.sessions.tokens


def test_a_damaged_token_file_counts_as_none(cli, kept):
    kept.write_text("{")
    assert "not logged in" in cli(*PLAN).err


def test_a_wrong_password_is_never_retried_or_shown(site, cli, monkeypatch):
    monkeypatch.setenv("OPENREVIEW_PASSWORD", "hunter-two")
    result = cli(*PLAN, "-v")
    assert result.code == 1
    assert site.count("/login") == 1
    assert "Invalid username or password" in result.err
    assert "hunter-two" not in result.said


@pytest.mark.slow
def test_the_prompt_hides_the_password(site, terminal):
    site.drop_credentials()
    child = terminal("login")
    child.expect("email: ")
    child.sendline(site.ada.email)
    child.expect("Password.*: ")
    child.sendline(PASSWORD)
    result = finish(child)
    assert result.code == 0
    assert ADA in result.said
    assert PASSWORD not in result.said


@pytest.mark.parametrize("method", ["totp", "emailOtp"])
@pytest.mark.slow
def test_a_second_factor_is_asked_for_at_a_terminal(site, terminal, cli, method):
    site.ada.code, site.ada.mfa_method = "123456", method
    child = terminal("login")
    child.expect("code.*: ")
    child.sendline("123456")
    assert finish(child).code == 0
    assert site.count("/mfa/challenge") == (method == "emailOtp")
    assert cli(*PLAN).code == 0
    assert site.count("/login") == 1


@pytest.mark.slow
def test_a_second_factor_with_no_terminal_is_explained(site):
    site.ada.code = "123456"
    result = run_program(*PLAN, input="")
    assert result.code == 1
    assert result.out == ""
    assert "second factor" in result.err


def test_no_secret_reaches_a_log_or_a_file(site, cli, tmp_path):
    said = cli(*PLAN, "-v", "--confirm", "--yes", "--out", "plan.json").said
    said += cli("-v", "export", "--venue", NO_RULES, "--out", "export.json").said
    assert f"POST {site.url}/notes/edits 200" in said
    stored = "".join(file.read_text() for file in tmp_path.rglob("*") if file.is_file())
    for secret in (PASSWORD, *site.sessions.tokens):
        assert secret not in said + stored
