"""The stored files of the first release, made to fit the sandbox."""

import json

from tests.support import ADA, BO, CY, ROOT, write


def released(site, name):
    """A stored file of the first release, moved to this server and with its papers staged."""
    text = (ROOT / "tests/formats/v1" / name).read_text()
    return write(name, text.replace(json.loads(text)["server"], site.url))


def stage(site, plan, key):
    venue = site.venue(plan["venue"])
    for paper in plan["papers"]:
        named = paper[key]
        note = venue.submit(
            paper["title"], paper["authors"], [named] if key == "nominee" else named
        )
        del site.world.notes[note["id"]]
        note["id"] = note["forum"] = paper["id"]
        site.world.notes[note["id"]] = note
    # Last, so that no publication has an id that a staged paper then takes over.
    site.qualify(ADA, BO, CY)
