"""The rules and what follows from them: the audit, capacity, the order of edits and sharing."""
