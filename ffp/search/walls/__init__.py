"""Sets of walls: their fire, its repair after a change, and their strategies."""
