"""What the library hands back: a scored sequence, a search's result and the trace of a run."""
