"""Lower bounds: a table of those that come at once, and the Lagrangian bound, which takes its time."""
