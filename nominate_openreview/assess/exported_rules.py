"""Which rule an export was judged by, when it gives only the rule's wording."""

# The wordings of the presets in release 0.2.0, whose exports hold no fingerprint.
_FINGERPRINTS = {
    "": "",
    "2 first-author or 5 coauthored papers": "eb58a78099937bd9",
    "a relevant PhD, or 3 peer-reviewed papers as a third-year PhD student": "d37d9b83d2ffb3b3",
    "second-year PhD level and several top-venue papers": "8934b66a3632ce1c",
    "2 major-venue papers with a PhD, or those and 3 in all as a doctoral student or researcher": (
        "7b7368a2538896f9"
    ),
    "2 papers as primary author": "918f1f99f0b6e8f7",
    "who qualifies, since the rule was not found": "8934b66a3632ce1c",
    "a paper at ICLR, NeurIPS, ICML or a comparable journal": "4633fb6b1cb5f638",
    "an accepted main-track paper at a venue on ICLR's list": "181e600b16e89ea3",
    "2 peer-reviewed papers in the field as primary author": "4cb3a04ee9b8428d",
    "5 full papers at venues on IJCAI's list": "465db4ad6426b23a",
    "3 papers at KDD or related venues": "9bf61ed31a150a63",
    "2 first-author or 5 coauthored archival papers": "eb58a78099937bd9",
}


def fingerprint_of_wording(text: str) -> str | None:
    """The fingerprint of the rule with this wording. Empty for no rule, and None if not known."""
    return _FINGERPRINTS.get(text)
