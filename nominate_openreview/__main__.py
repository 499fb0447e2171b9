"""`python -m nominate_openreview`."""

from nominate_openreview.cli.main import main

main()
