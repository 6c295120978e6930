"""Tables as people save them: dialects, cells, and which columns mean what."""
