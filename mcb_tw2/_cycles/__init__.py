"""How cycles are stored, and how they are named. Private."""
