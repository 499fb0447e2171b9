"""Recording a plan on OpenReview, with consent and a receipt, and undoing that."""
