"""Fires that are made of speeds and wind, as forecast and as they may turn out."""
