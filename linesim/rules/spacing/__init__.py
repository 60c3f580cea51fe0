"""`spacing`: at most so many units with an option among any so many in a row.

    spacing: [{option: sunroof, at_most: 2, in: 5, kind: hard}]

A `soft` rule is counted, and a `hard` one must hold. A `flexible` one calls a utility worker to take over the
unit that would break it, and the `hires*.py` files count and show how many must be hired.
"""
