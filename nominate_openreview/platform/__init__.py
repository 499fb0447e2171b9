"""Everything that speaks to OpenReview. The only importer of openreview-py."""
