"""`python -m ffp`."""

from ffp.cli.main import main

main()
