from pathlib import Path

from nominate_openreview import load_settings
from tests.support import write


def test_agreed_is_yes_or_no_or_not_answered():
    rows = "id,Agreed\na,Yes\nb,FALSE\nc,asked\nd,\n"
    settings = load_settings(people=write("people.csv", rows))
    assert [row.agreed for row in settings.people_rows] == [True, False, None, None]
    assert settings.warnings == ()


def test_init_writes_the_agreed_column(cli):
    cli("init")
    assert "agreed" in Path("people.csv").read_text().strip().split(",")
