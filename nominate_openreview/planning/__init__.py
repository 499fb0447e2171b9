"""The workflows as plain functions, for the command line and for library users alike."""
