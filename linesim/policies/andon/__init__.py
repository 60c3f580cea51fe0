"""`andon`: a late worker calls one of a few utility workers, and the line stops if help comes too late.

With a cycle of 10 and a window of 12, a unit that needs 15 gets help with 3 if a utility worker is free. If
none comes, it stops the line for 3.
"""
