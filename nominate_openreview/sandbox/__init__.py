"""A stand-in for OpenReview on loopback, for the demo and the tests.

It shares no code with the client, so that it judges an edit by its own reading of the form.
"""
