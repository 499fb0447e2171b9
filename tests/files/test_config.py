import os
import re
from pathlib import Path

import pytest

from nominate_openreview import InputError, load_settings
from nominate_openreview.files.storage import write_private
from tests.support import ADA, BO, CY, DEE, NO_RULES, write

CONFIG = '# Café\n[plan]\nlimit = 3\nexclude = ["~Zoë_Wren1"]\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_config_reads_the_same_however_it_was_saved(encoding, newline):
    choices = load_settings(write("c.toml", CONFIG.replace("\n", newline).encode(encoding))).plan
    assert choices.limit == 3
    assert choices.exclude == ("~Zoë_Wren1",)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[prior]\nbase_rat = 0.1", "prior.base_rat: unknown key. Did you mean 'base_rate'"),
        ("[prior.odds]\npostdok = 2", "Did you mean 'postdoc'"),
        ('[venues."EX.cc/2027"]\ncapp = 2', "Did you mean 'cap'"),
        ("[prior]\nbase_rate = 5", "prior.base_rate: input should be less than 1"),
        ("[plan]\npenalty = nan", "plan.penalty"),
        ("[plan]\nlimit = 0", "plan.limit"),
        ("[plan]\nlimit = true", "plan.limit"),
        ("[plan\n", "not valid TOML"),
        ("format_version = 2", "newer format"),
    ],
)
def test_a_wrong_config_names_the_key(text, words):
    with pytest.raises(InputError, match=words):
        load_settings(write("c.toml", text))


def test_init_lists_the_coauthors_and_only_its_min_gain_changes_a_plan(site, cli):
    site.three_papers()
    plan = "plan", "--venue", NO_RULES, "--format", "csv"
    before = cli(*plan).out
    assert cli("init", "--venue", NO_RULES).code == 0
    rows = Path("people.csv").read_text().splitlines()[1:]
    assert [row.split(",")[0] for row in rows] == [ADA, BO, CY, DEE]
    write("nominate-or.toml", Path("nominate-or.toml").read_text().replace("\nmin_gain", "\n#"))
    after = cli(*plan, "--config", "nominate-or.toml")
    assert after.out == before
    assert "Warning: people.csv" not in after.err
    assert "nominate-or.toml is here but not in use" in cli(*plan).said


def test_the_starter_config_shows_the_true_defaults(cli):
    cli("init")
    shown = re.sub(r"(?m)^# (?=\w+ = )", "", Path("nominate-or.toml").read_text())
    settings = load_settings(write("shown.toml", shown))
    default = load_settings(variant="soft", min_gain=0.005)
    assert settings.plan == default.plan
    assert settings.prior == default.prior


def test_init_never_overwrites(cli):
    write("people.csv", "mine")
    assert cli("init").code == 0
    write("nominate-or.toml", "mine too")
    assert cli("init").code == 1
    assert Path("people.csv").read_text() == "mine"
    assert Path("nominate-or.toml").read_text() == "mine too"


def test_a_failed_write_leaves_the_old_file_and_no_litter(monkeypatch, tmp_path):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = write("plan.json", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_private(path, "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
