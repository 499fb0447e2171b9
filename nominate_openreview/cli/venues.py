"""`venues`."""

import json

from nominate_openreview.assess.venues import known_venues
from nominate_openreview.cli import console
from nominate_openreview.cli.options import (
    ConfigFile,
    Exit,
    ShortFormat,
)
from nominate_openreview.files.config import load_settings
from nominate_openreview.report.venues import venues_view


def venues(config: ConfigFile = None, format: ShortFormat = "table") -> Exit:
    """List the venues whose rules are known.

    \b
    Example:
      nominate-or venues
    """
    known = known_venues(load_settings(config).venues)
    if format == "json":
        listed = [rules.model_dump(mode="json") for rules in known]
        console.result(json.dumps({"format_version": 1, "venues": listed}, indent=1) + "\n")
    else:
        console.result(console.laid_out(venues_view(known)))
    return Exit.DONE
