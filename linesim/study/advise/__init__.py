"""What to change first: tries longer windows, less work and larger buffers, and ranks them by gain.

A *trial* is one search for a sequence on the line with one change. `greedy_steps.take_steps` is the entry
point.
"""
