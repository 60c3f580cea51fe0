"""Sequences again in mid-shift: launched units stay, and the others move as little as possible."""
