"""Work out a person's highest degree from the posts in their career history."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from nominate_openreview.core.people import Post, Profile, Reading
from nominate_openreview.core.rules import Stage

_MASTERS = r"\b(master(['\u2019]?s)?|m\.? ?(sc?|a|eng|phil|tech|res))\b"

# The first match wins: a "Research Assistant Professor" is faculty, and a "PhD Research Fellow"
# a doctoral student.
_STAGES: tuple[tuple[Stage, str], ...] = (
    ("postdoc", r"post\W?(doc|ph\.?d)"),
    ("student", r"pre\W?(doc|ph\.?d)"),
    ("faculty", r"\bprof(essor|\b)"),
    ("phd", r"\bph\.? ?d\b|\bd\.?phil|doctoral|doctorate student|doctorand|doktorand|doctorant"),
    ("undergraduate", r"under\W?grad|bachelor|\bb\.? ?(sc?|a|eng|tech)\b|high school"),
    ("student", rf"{_MASTERS}.*(student|candidate|fellow|intern\b)"),
    ("postdoc", r"research (fellow|associate)\b"),
    ("faculty", r"\bprof(?!ession)|lecturer|instructor|faculty|emerit|\breader\b"),
    ("student", r"student|\bintern\b|\bmaster|\bm\.?(sc?|eng|phil|tech)\b|research assistant"),
    ("leader", r"director|\bc[et]o\b|chief|president|\bvp\b|manager|leader|\bhead\b|founder"),
    ("researcher", r"research|scientist|engineer|technical staff|fellow|developer"),
)
_STUDYING = r"student|candidate|\bintern\b|fellow|scholar|trainee|thesis|assistant"
# The positions that leave no doubt about their stage. A "graduate student" may be working towards
# any degree, an "Engineer, MSc" has left university, and a "Research Fellow" may have no doctorate.
_CLEAR: dict[Stage, str] = {
    "undergraduate": rf"^under\W?grad|{_STUDYING}|^(bachelor\S*|[\w.]+)$",
    "student": rf"^{_MASTERS}\W*$|^(?=.*{_MASTERS})(?=.*({_STUDYING}))",
    "phd": rf"{_STUDYING}|do[ck]tora|^ph\.? ?d\.? research(er)?\W*$",
    "postdoc": r"post\W?(doc|ph\.?d)",
    "faculty": r"\bprof(essor|\b)|emerit|\breader\b",
}
_SIDE_JOB = r"\bintern(ship)?\b|assistant\W*$|student research|visiting student|\btutor\b"
# These words are about a supervisor or a department, and not about the person.
_NOT_THEIR_OWN = (
    r"\b(with|under|of|for|to|in|at|by|w/|(advis|supervis|host|mentor)\w*|pi)\W+prof(essor)?\b.*"
    r"|(?<=tudent|didate|intern|istant|archer|ostdoc) ?[(@,:-] ?prof(essor|\.)? (?!of |in )\w.*"
    r"|\bfaculty of\b.*"
)
_ANNOUNCED = r"\b(incoming|upcoming|prospective|aspiring|applicant)\b"
_MOST_POSTS = 100
_SHORTEST_DOCTORATE = 2
"""In years. Shorter doctoral studies may have been a visit, or given up."""
_USUAL_DOCTORATE = 4

Readings = dict[Reading, Post | None]


class Career(NamedTuple):
    """Every stage that a person may have reached, each with the post that shows it."""

    readings: Mapping[Reading, Post | None]
    stated: bool = False
    """It comes from the people file, and not from a profile."""

    def source(self, reading: Reading) -> str:
        """Where one of the readings comes from, as a phrase."""
        post = self.readings[reading]
        if post is None:
            return "their profile shows no current position"
        if self.stated:
            return f'the people file gives the position "{post.position}"'
        years = ""
        if post.start and post.end:
            years = f" ({post.start} to {post.end})"
        elif post.start:
            years = f" (since {post.start})"
        elif post.end:
            years = f" (until {post.end})"
        return f'their profile lists "{post.position}"{years}'


NO_CAREER = Career({"unclear": None})


@lru_cache(maxsize=4096)
def career_stage(position: str | None) -> Stage | None:
    """The stage that a position suggests, in the free text that people write. None if none."""
    text = _own_title(position or "")
    return next((stage for stage, pattern in _STAGES if re.search(pattern, text)), None)


def career_of(profile: Profile | None, year: int) -> Career:
    """What a profile's history shows in this year. Posts that have not begun are left out."""
    if profile is None:
        return NO_CAREER
    history = profile.history
    if history is None:
        history = (Post(position=profile.position or ""),)
    begun = (post for post in history if post.position.strip() and (post.start or year) <= year)
    # The order in which a profile lists its posts means nothing.
    posts = sorted(begun, key=lambda p: (p.end or year + 100, p.start or 0, p.position))
    return Career(_with_or_without_announced(posts[::-1][:_MOST_POSTS], year))


def stated_career(position: str) -> Career:
    """What a position in the people file shows. It stands for the whole history."""
    return Career(_with_or_without_announced([Post(position=position)], year=0), stated=True)


def main_position(profile: Profile, year: int) -> str | None:
    """The current post that shows the highest degree, or else the one that began last."""
    for post in career_of(profile, year).readings.values():
        if post and post.is_held_in(year) and career_stage(post.position):
            return post.position
    return profile.position


def _own_title(position: str) -> str:
    return re.sub(_NOT_THEIR_OWN, "", position.casefold()).strip()


def _with_or_without_announced(posts: Sequence[Post], year: int) -> Readings:
    """An "incoming" post may have begun since it was written down, or not."""
    readings = _readings(posts, year)
    announced = [post for post in posts if re.search(_ANNOUNCED, post.position, re.IGNORECASE)]
    if announced:
        for reading, post in _readings([p for p in posts if p not in announced], year).items():
            readings.setdefault(reading, post or announced[0])
    return readings


def _readings(posts: Sequence[Post], year: int) -> Readings:
    """The possible stages, the highest first. `posts` has the latest first."""
    for stage in ("faculty", "postdoc"):
        if academic := _at(stage, posts):
            return _after_academic_post(academic[0], stage, posts, year)
    return _by_studies(posts, year)


def _after_academic_post(post: Post, stage: Stage, posts: Sequence[Post], year: int) -> Readings:
    """Such a post usually shows a doctorate, but some people hold one before they study."""
    others = [other for other in posts if other is not post]
    without = _readings(others, year)
    studies = [each for each in others if _is_study(each)]
    studied_later = any(
        (each.end or year) > (post.end or year) and (each.start or year) >= (post.start or 0)
        for each in studies
    )
    current = post.is_held_in(year)
    if _is_clear(post):
        doubtful = stage == "faculty" and not current and studied_later
    elif studied_later and not current:
        return without
    elif current and stage == "faculty":
        doubtful = any(each.is_held_in(year) for each in studies)
    else:
        doubtful = not current or bool(studies)
    if not doubtful:
        return {stage: post}
    if without.keys() <= {"faculty", "postdoc"}:
        return without
    return {stage: post, **{key: shown or post for key, shown in without.items()}}


def _by_studies(posts: Sequence[Post], year: int) -> Readings:
    jobs = [post for post in posts if post.is_held_in(year) and _is_job(post)]
    if doctoral := _at("phd", posts):
        latest = doctoral[0]
        if latest.is_held_in(year):
            if _may_have_doctorate(doctoral, jobs, year):
                return {"postdoc": latest, "phd": latest}
            return {"phd": latest}
        began = min(post.start or 0 for post in doctoral)
        if (latest.end or year) - began >= _SHORTEST_DOCTORATE:
            return {"postdoc": latest}
        return {"postdoc": latest, **_below_doctorate(posts, jobs, year)}
    return _below_doctorate(posts, jobs, year)


def _may_have_doctorate(doctoral: Sequence[Post], jobs: Sequence[Post], year: int) -> bool:
    """Whether someone who lists doctoral studies in this year may have finished them."""
    latest, *earlier = doctoral
    # A bare "PhD" is written both before and after the degree.
    if latest.end == year or not _is_clear(latest):
        return True
    # People add a job and forget to give their studies an end.
    if latest.start and latest.end is None:
        long_after = latest.start + _USUAL_DOCTORATE
        if any((job.start or 0) >= long_after for job in jobs):
            return True
    return any(
        post.start and post.end and post.start + _USUAL_DOCTORATE <= post.end < year
        for post in earlier
    )


def _below_doctorate(posts: Sequence[Post], jobs: Sequence[Post], year: int) -> Readings:
    masters = [post for post in _at("student", posts) if _is_clear(post)]
    bachelors = [post for post in _at("undergraduate", posts) if _is_clear(post)]
    finished = [post for post in masters if not post.is_held_in(year)]
    researching = any(career_stage(job.position) in ("researcher", "leader") for job in jobs)
    current = [post for post in posts if post.is_held_in(year)]
    shown = next(iter([*jobs, *current]), None)
    at_work: Readings = {"unclear": shown}
    if finished and researching:
        at_work = {"researcher": finished[0]}
    elif shown and career_stage(shown.position) == "leader":
        at_work = {"leader": shown}
    for post in masters:
        if post.is_held_in(year):
            may_have_left = bool(jobs) or post.end == year
            return {"student": post, **at_work} if may_have_left else {"student": post}
    for post in bachelors:
        if post.is_held_in(year):
            may_have_left = bool(jobs or finished)
            return {"undergraduate": post, **at_work} if may_have_left else {"undergraduate": post}
    return at_work


def _at(stage: Stage, posts: Sequence[Post]) -> list[Post]:
    return [post for post in posts if career_stage(post.position) == stage]


def _is_clear(post: Post) -> bool:
    stage = career_stage(post.position)
    if stage is None or stage not in _CLEAR:
        return False
    return re.search(_CLEAR[stage], _own_title(post.position)) is not None


def _is_study(post: Post) -> bool:
    stage = career_stage(post.position)
    return stage == "phd" or (stage in ("undergraduate", "student") and _is_clear(post))


def _is_job(post: Post) -> bool:
    """Whether a post is neither a degree course nor the kind of work that students do."""
    return not (_is_study(post) or re.search(_SIDE_JOB, _own_title(post.position)))
