"""`takeover`: a utility worker does the whole of an operation that the station's worker could not finish.

With a cycle of 10 and a window of 12, two units that need 12 follow each other. The worker would start the
second 2 late, so a utility worker does it, and the worker is on time for the third.
"""
