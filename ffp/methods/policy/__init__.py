"""`auto` against a spread by chance. docs/chance.md explains it."""
