"""Who to name, given authors and risks. Knows nothing of OpenReview, files or the terminal."""
