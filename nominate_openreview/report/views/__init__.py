"""What is said about each kind of result, in whatever format."""
