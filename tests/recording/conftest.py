import pytest

from tests.support import NO_RULES


@pytest.fixture
def planned(site, cli):
    """Save a plan of the venue as it stands to plan.json."""

    def make(*flags):
        venue = site.conference.id
        result = cli("plan", "--venue", venue, "--out", "plan.json", "--format", "json", *flags)
        assert result.code in (0, 3), result.err
        return result

    return make


@pytest.fixture
def venue(site, planned):
    """Three papers that nominate Dee, and their plan."""
    site.three_papers(NO_RULES)
    planned()
    return site.conference


@pytest.fixture
def apply(cli):
    return lambda *flags: cli("apply", "plan.json", "--yes", "--format", "json", *flags)


@pytest.fixture
def undo(cli):
    return lambda *flags: cli("undo", "plan.json", "--yes", "--format", "json", *flags)
