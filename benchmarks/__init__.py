"""Measurements of speed and quality. Run them on an idle machine, with `make bench`."""
