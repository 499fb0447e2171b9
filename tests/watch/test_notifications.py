"""`--notify` sends each round's changes, but neither its URL nor anything private."""

import json
import logging
import sys

import pytest
import responses
from apprise.plugins.discord import NotifyDiscord
from apprise.plugins.slack import NotifySlack

from nominate_openreview.platform.notify import Notifier
from nominate_openreview.sandbox.wire import HOUR, now
from tests.support import ADA, BO, CY, DEE, FIELD, NO_RULES
from tests.verdict.helpers import ALWAYS, own_rules, people_file, submit

QUIET = None
HOSTILE = "<!channel> @everyone <@123> <b>bold</b> [safe](https://evil.example) *x*"


@pytest.fixture
def venue(site):
    site.qualify(ADA, BO, CY)
    return submit(site, ([BO, DEE, ADA], [BO]), ([CY, BO, ADA], [BO]))


def nominate(venue, number, who):
    return lambda: venue.revise(venue.papers[number - 1], **{FIELD: [who]})


def test_one_message_at_the_start_and_one_for_each_round_with_changes(watch, venue, webhook):
    def two_changes():
        nominate(venue, 1, DEE)()
        venue.submit("Late Lamps", [CY, ADA], [CY])

    watch(*own_rules(), "--notify", webhook.url, steps=[QUIET, two_changes, QUIET, venue.close])
    start, changes, end = webhook.messages
    assert "2 of 2 papers pass" in start
    assert f"Dee Larch ({DEE}) is not a qualified reviewer" in changes
    assert "New paper #3 Late Lamps" in changes
    assert "locked" in end


def test_the_environment_can_give_the_url(cli, watch, venue, webhook, monkeypatch):
    monkeypatch.setenv("NOMINATE_OR_NOTIFY", webhook.url)
    assert cli("check", *own_rules()).code == 0
    assert webhook.messages == []
    watch(*own_rules())
    assert len(webhook.messages) == 1


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("agreed", "no", "has said no"),
        ("available", "no", "is unavailable"),
        ("qualified", "no", "not a qualified"),
        ("organiser", "yes", "organiser"),
        ("max_papers", "0", "maximum"),
        ("nominated_elsewhere", "5", "cap"),
    ],
)
def test_a_private_reason_is_printed_but_only_its_status_is_sent(
    watch, venue, webhook, column, value, words
):
    flags = *own_rules("cap = 5"), *people_file(f"id,{column}", f"{CY},{value}")
    story = watch(*flags, "--notify", webhook.url, steps=[nominate(venue, 2, CY)])
    assert words in story.rounds[1].said
    assert "FAIL (was pass)" in webhook.messages[1]
    assert words not in webhook.messages[1]
    assert "people file" not in webhook.messages[1]


def test_a_new_private_reason_alone_is_not_sent(watch, venue, webhook):
    nominate(venue, 1, DEE)()
    flags = *own_rules(), *people_file("id,max_papers", f"{DEE},1")
    steps = [lambda: venue.submit("Late Lamps", [DEE, ADA], [DEE])]
    story = watch(*flags, "--notify", webhook.url, steps=steps)
    assert "#1 Kites, part 1: still FAIL" in story.rounds[1].said
    assert "#1" not in webhook.messages[1]


def test_a_task_does_not_reveal_which_paper_the_user_reviews(site, watch, venue, webhook):
    def add():
        task = site.world.add_task(NO_RULES, [ADA], "Official_Review", due=now() + HOUR)
        task["id"] = f"{NO_RULES}/Submission977/-/Official_Review"

    story = watch(*own_rules(), "--notify", webhook.url, steps=[add])
    assert "977" in story.rounds[1].out
    assert "One of your tasks is due" in webhook.messages[1]
    assert "977" not in webhook.messages[1]


def test_a_failed_notification_is_reported_and_sent_with_the_next_round(watch, venue, webhook):
    webhook.go_down()
    steps = [nominate(venue, 1, DEE), webhook.come_back, QUIET]
    story = watch(*own_rules(), "--notify", webhook.url, steps=steps)
    assert ["could not be sent" in each.said for each in story.rounds] == [True, True, False, False]
    (message,) = webhook.messages
    assert message.index("has started") < message.index("FAIL")


def test_a_service_that_got_a_message_does_not_get_it_again(webhook):
    def only_the_second_fails(request):
        return (500 if request.url.endswith("second") else 200), {}, ""

    urls = [f"{webhook.url}/{name}" for name in ("first", "second")]
    with responses.RequestsMock() as mock:
        for url in urls:
            mock.add_callback("POST", url.replace("json", "http"), only_the_second_fails)
        notifier = Notifier(" ".join(urls))
        assert notifier.send(["news"]) == ["JSON"]
        assert notifier.send([]) == ["JSON"]
        reached = [call.request.url.rpartition("/")[2] for call in mock.calls]
    assert reached == ["first", "second", "second"]


def test_three_rounds_without_a_check_are_sent(site, watch, venue, webhook):
    steps = [lambda: site.inject("drop", times=ALWAYS), *[QUIET] * 4]
    watch(*own_rules(), "--notify", webhook.url, steps=steps)
    _, message = webhook.messages
    assert "Nothing could be checked for 3 rounds" in message


def test_a_watch_that_stops_on_an_error_says_so(watch, venue, webhook):
    story = watch(*own_rules(), "--notify", webhook.url, steps=[lambda: 1 / 0])
    assert story.code == 1
    assert "has stopped" in webhook.messages[-1]


@pytest.mark.parametrize("is_down", [False, True])
def test_the_url_is_never_printed_or_logged(watch, venue, webhook, caplog, home, is_down):
    caplog.set_level(1)
    caplog.set_level(1, "apprise")
    webhook.is_down = is_down
    story = watch(*own_rules(), "--notify", webhook.url, "-v", steps=[nominate(venue, 1, DEE)])
    kept = "".join(path.read_text() for path in home.rglob("*") if path.is_file())
    assert "--fix" in story.said
    assert "SECRET" not in story.said + caplog.text + kept
    assert logging.getLogger("urllib3").isEnabledFor(logging.DEBUG)


@pytest.mark.parametrize(
    "url", ["SECRET", "nothing://SECRET", "slack://SECRET", "json://[SECRET", ""]
)
def test_a_bad_url_is_refused_without_being_shown(site, watch, caplog, url):
    caplog.set_level(1)
    story = watch(*own_rules(), "--notify", url, "-v")
    assert story.code == 2
    assert "SECRET" not in story.said + caplog.text
    assert site.requests == []


def test_without_apprise_the_error_says_how_to_install_it(site, watch, webhook, monkeypatch):
    monkeypatch.setitem(sys.modules, "apprise", None)
    story = watch(*own_rules(), "--notify", webhook.url)
    assert story.code == 1
    assert 'pip install ".[notify]"' in story.said
    assert site.requests == []


def test_a_title_stays_one_line_of_text(watch, venue, webhook):
    steps = [lambda: venue.submit(f"{HOSTILE}\x1b[2J\n- #9 \u202e", [ADA], [ADA])]
    story = watch(*own_rules(), "--notify", webhook.url, steps=steps)
    assert HOSTILE in webhook.messages[1]
    assert len(webhook.messages[1].splitlines()) == 2
    assert set("\x1b\u202e").isdisjoint(webhook.messages[1] + story.said)


def test_a_title_is_escaped_for_a_service_that_takes_html(webhook):
    Notifier(f"{webhook.url}?format=html").send([HOSTILE])
    assert "&lt;b&gt;" in webhook.messages[0]
    assert "<b>" not in webhook.messages[0]


@pytest.fixture
def chats(webhook, monkeypatch):
    """The URLs of some chat services, whose requests all go to the webhook."""
    address = f"127.0.0.1:{webhook.server_port}"
    monkeypatch.setattr(NotifySlack, "webhook_url", f"http://{address}")
    monkeypatch.setattr(NotifyDiscord, "notify_url", f"http://{address}")
    monkeypatch.setattr("apprise.URLBase.throttle", lambda *arguments, **options: None)
    return {
        "Slack": "slack://TAAAAAAAA/BAAAAAAAA/InventedInventedInvented",
        "Discord": f"discord://{'1' * 24}/{'t' * 64}",
        "Mattermost": f"mmost://{address}/invented",
    }


@pytest.mark.parametrize("service", ["Slack", "Discord", "Mattermost"])
def test_a_title_mentions_nobody_and_hides_no_link_in_a_chat(webhook, chats, service):
    assert Notifier(chats[service]).send([HOSTILE]) == []
    (body,) = webhook.posts
    text = json.dumps(body, ensure_ascii=False)
    assert "bold" in text
    assert [each for each in ("<!channel", "@everyone", "<@123", "<b>", "](") if each in text] == []
    assert body.get("mrkdwn") is False or r"\\*x\\*" in text


def test_a_message_that_is_too_long_for_a_service_is_split(webhook, chats):
    Notifier(chats["Discord"]).send([f"- Paper {number} {'x' * 80}" for number in range(40)])
    texts = [body["content"] for body in webhook.posts]
    assert max(map(len, texts)) <= 2000
    assert "".join(texts).count("Paper") == 40
