"""Rules by which each trial draws its own times. A kind is one file, listed in `kinds.py`."""
