"""Read a TOML config, and the people file that goes with it."""

import tomllib
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

from nominate_openreview.core.errors import Diagnostics, InputError
from nominate_openreview.core.settings import Config, PlanOptions, Settings
from nominate_openreview.files.decoding import decode, read_bytes, require_encoding
from nominate_openreview.files.documents import refuse_newer, validated
from nominate_openreview.files.people import read_people

STARTER_NAME = "nominate-or.toml"

_LARGEST_CONFIG = 2**20


def starter_config() -> str:
    """The commented config that `init` writes."""
    return files(__package__).joinpath("starter.toml").read_text("utf-8")


def load_settings(
    config: str | PathLike[str] | None = None,
    people: str | PathLike[str] | None = None,
    **choices: Any,
) -> Settings:
    """Settings from a config and a people file. Keywords overrule the config's `[plan]` table.

    The keyword `encoding` names the encoding of tables that are not UTF-8.
    """
    encoding = choices.pop("encoding", None)
    diagnostics = Diagnostics()
    settings = read_settings(
        None if config is None else Path(config),
        None if people is None else Path(people),
        choices,
        diagnostics,
        encoding,
    )
    diagnostics.raise_errors()
    return settings


def read_settings(
    config_path: Path | None,
    people_path: Path | None,
    choices: dict[str, Any],
    diagnostics: Diagnostics,
    encoding: str | None = None,
) -> Settings:
    """Like `load_settings`, but leaves the people file's problems to be listed with others."""
    if encoding is not None:
        require_encoding(encoding)
    config = Config()
    if config_path is not None:
        config = _read_config(config_path, diagnostics, encoding)
        if people_path is None and config.people:
            people_path = config_path.parent / Path(config.people).expanduser()
    rows = read_people(people_path, diagnostics, encoding) if people_path else ()
    return Settings(
        people=str(people_path) if people_path else None,
        plan=_overlay(config.plan, choices),
        prior=config.prior,
        venues=config.venues,
        lab=config.lab,
        people_rows=rows,
        encoding=encoding,
        warnings=tuple(diagnostics.warnings),
    )


def _read_config(path: Path, diagnostics: Diagnostics, encoding: str | None) -> Config:
    text = decode(read_bytes(path, _LARGEST_CONFIG), path, diagnostics.warnings, encoding)
    try:
        data = tomllib.loads("\n".join(text.replace("\r\n", "\n").split("\r")))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Fix that line; text needs straight quotes, "
            "and numbers a decimal point."
        ) from error
    refuse_newer(data, path)
    return validated(Config, data, f"Fix these settings in {path}:")


def _overlay(configured: PlanOptions, flags: dict[str, Any]) -> PlanOptions:
    merged = configured.model_dump() | {k: v for k, v in flags.items() if v is not None}
    choices = validated(PlanOptions, merged, "Fix these settings:")
    # Pins and exclusions add to the config's. Of two pins on one paper the later wins.
    kept = {paper: who for paper, who in configured.pins.items() if paper not in choices.pins}
    exclude = tuple(dict.fromkeys((*configured.exclude, *choices.exclude)))
    return choices.revised(pins=kept | choices.pins, exclude=exclude)
