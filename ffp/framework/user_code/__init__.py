"""Users' own code: sending it to other processes, and noticing when it changes."""
