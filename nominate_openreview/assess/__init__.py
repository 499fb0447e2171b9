"""What to assume about each person: their risk, and whether the venue accepts them."""
