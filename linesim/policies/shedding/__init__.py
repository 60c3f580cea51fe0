"""What `forced`, `free` and `side-by-side` share: the line never stops, and work that does not fit is shed.

Other policies use it too, since the work that `forced` would shed shows where a line is overloaded.
"""
