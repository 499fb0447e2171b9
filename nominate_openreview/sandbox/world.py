"""Everything that the sandbox stores."""

import random
import string
from collections.abc import Sequence
from dataclasses import dataclass

from nominate_openreview.sandbox.wire import DAY, Json, now

PASSWORD = "sandbox-password"
LINKS = ("orcid", "dblp", "aclanthology", "homepage")

_ROLE_TEMPLATES = {"Area_Chair": "Meta_Reviewer", "Senior_Area_Chair": "Senior_Meta_Reviewer"}


@dataclass
class Account:
    """Somebody who can log in."""

    profile: Json
    email: str
    password: str = PASSWORD
    code: str | None = None
    """The second factor, if the account has one."""
    mfa_method: str = "totp"

    @property
    def id(self) -> str:
        """The profile's id."""
        return str(self.profile["id"])

    @property
    def names(self) -> list[Json]:
        """The profile's names. Tests damage profiles on purpose, so any part may be missing."""
        content = self.profile.get("content")
        names = content.get("names") if isinstance(content, dict) else None
        return [name for name in names or () if isinstance(name, dict)]

    @property
    def usernames(self) -> list[str]:
        """Every profile id."""
        listed = (name.get("username") for name in self.names)
        return list(dict.fromkeys([self.id, *filter(None, listed)]))

    @property
    def spellings(self) -> set[str]:
        """Every id under which they can be listed on a paper."""
        return {*self.usernames, self.email}


class World:
    """People, groups, invitations and notes."""

    def __init__(self) -> None:
        self.accounts: dict[str, Account] = {}
        self.groups: dict[str, Json] = {
            "active_venues": {"id": "active_venues", "readers": ["everyone"], "members": []}
        }
        self.invitations: dict[str, Json] = {}
        self.notes: dict[str, Json] = {}
        self.v1_notes: dict[str, Json] = {}
        self.edits: list[Json] = []
        self.tags: list[Json] = []
        self.tasks: dict[str, Json] = {}
        """Invitations that ask for a reply by a date."""
        self.replies: list[Json] = []
        self.vetoes: dict[str, str] = {}
        """For some papers, the words with which the venue's own script refuses any edit."""
        self.sends_counts = True
        self.lists_private_notes = True
        """Whether a query by author alone, with no invitation, returns private submissions."""
        self.search_is_down = False
        """Whether the search by name gives its degraded reply, which lists nobody."""
        self._chance = random.Random(0)
        self._clock = 0

    def new_id(self) -> str:
        """An id in the API's style, the same in every run."""
        return "".join(self._chance.choices(string.ascii_letters + string.digits, k=10))

    def tick(self) -> int:
        """The time, never the same twice, so that edits have an order."""
        self._clock = max(self._clock + 1, now())
        return self._clock

    def add_person(
        self,
        name: str,
        position: str | None = "PhD student",
        *,
        aliases: Sequence[str] = (),
        days_old: int = 2000,
        state: str = "Active Institutional",
        links: Sequence[str] = LINKS,
        institution: str = "Uni",
        number: int = 1,
    ) -> Account:
        """A profile with an account. It is complete by default.

        Its id is `~First_Last1`. Give a namesake another `number`.
        """
        username = f"~{name.replace(' ', '_')}{number}"
        post = {
            "position": position,
            "start": 2022,
            "end": None,
            "institution": {"name": institution},
        }
        profile = {
            "id": username,
            "active": state.startswith("Active"),
            "state": state,
            "tcdate": now() - days_old * DAY,
            "content": {
                "names": [
                    {"fullname": name, "username": username, "preferred": True},
                    *({"fullname": name, "username": alias} for alias in aliases),
                ],
                "history": [post] if position else [],
                "relations": [{"relation": "PhD Advisor", "name": "Old Oak"}],
                **{link: f"https://{link}.example/{username}" for link in links},
            },
        }
        email = f"{name.lower().replace(' ', '.')}{number if number > 1 else ''}@uni.example"
        self.accounts[username] = Account(profile, email)
        return self.accounts[username]

    def account_of(self, spelling: str) -> Account | None:
        """The account that has this id or email."""
        return self.accounts.get(spelling) or next(
            (account for account in self.accounts.values() if spelling in account.spellings), None
        )

    def add_publication(
        self, authors: Sequence[str], title: str, venue: str, venue_id: str, *, v1: bool = False
    ) -> Json:
        """A public paper from two years ago, on either API."""
        content = {"title": title, "venue": venue, "venueid": venue_id, "authorids": [*authors]}
        invitation = f"{venue_id}/-/Submission"
        note: Json = {"id": self.new_id(), "readers": ["everyone"], "pdate": now() - 730 * DAY}
        if v1:
            note |= {"invitation": invitation, "content": content}
        else:
            wrapped = {key: {"value": value} for key, value in content.items()}
            note |= {"invitations": [invitation], "content": wrapped}
        (self.v1_notes if v1 else self.notes)[note["id"]] = note
        return note

    def add_role_tag(self, person: str, venue: str, role: str = "Reviewer") -> Json:
        """A public tag that shows a past role at a venue, such as `Area_Chair`."""
        tag = {
            "id": f"tag{len(self.tags)}",
            "invitation": f"{venue}/-/{role}",
            "parentInvitations": f"OpenReview.net/-/{_ROLE_TEMPLATES.get(role, role)}_Role",
            "profile": person,
            "signature": venue,
            "readers": ["everyone"],
            "cdate": self.tick(),
        }
        self.tags.append(tag)
        return tag

    def add_task(
        self,
        venue: str,
        invitees: Sequence[str],
        name: str = "Registration",
        due: int | None = None,
        done_by: Sequence[str] = (),
    ) -> Json:
        """A form for reviewers. It closes when `due` (epoch milliseconds), or in a week."""
        due = now() + 7 * DAY if due is None else due
        question = {"value": {"param": {"type": "string", "enum": ["Yes"], "input": "checkbox"}}}
        forum = f"task{len(self.tasks)}"
        note = {"forum": forum, "replyto": forum, "content": {"profile_confirmed": question}}
        task: Json = {
            "id": f"{venue}/Reviewers/-/{name}",
            "domain": venue,
            "readers": [venue, *invitees],
            "invitees": [*invitees],
            "cdate": min(now(), due) - DAY,
            "duedate": due,
            "expdate": due,
            "minReplies": 1,
            "edit": {"signatures": {"param": {"regex": "~.*"}}, "note": note},
        }
        self.tasks[task["id"]] = task
        self.replies += [
            {
                "id": f"{forum}-{person}",
                "invitations": [task["id"]],
                "signatures": [person],
                "content": {"profile_confirmed": {"value": "Yes"}},
            }
            for person in done_by
        ]
        return task

    def speaks_for(self, account: Account, group: str) -> bool:
        """Whether an account is, or is a member of, an entry in a list of readers or invitees."""
        members = self.groups.get(group, {}).get("members", ())
        return group in ("everyone", "~") or not account.spellings.isdisjoint({group, *members})

    def is_among(self, account: Account, groups: Sequence[str]) -> bool:
        """Whether an account speaks for any of these."""
        return any(self.speaks_for(account, group) for group in groups)


def authors_of(note: Json) -> list[str]:
    """A note's author ids, on either API and under either schema."""
    content = note["content"]
    if "authorids" in content:
        listed = content["authorids"]
        return list(listed["value"] if isinstance(listed, dict) else listed)
    return [author["username"] for author in content.get("authors", {}).get("value", ())]
