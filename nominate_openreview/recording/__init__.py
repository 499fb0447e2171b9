"""Applying a plan to OpenReview, with consent and a receipt, and undoing that."""
