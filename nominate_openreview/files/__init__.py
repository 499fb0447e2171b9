"""Reading tables and configs, and keeping plans, exports and receipts on disk."""
