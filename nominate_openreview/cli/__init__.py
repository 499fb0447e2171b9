"""The command line. A command imports its work when it runs, so that `--help` stays quick."""
