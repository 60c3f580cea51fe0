"""`side-by-side`: a utility worker does the shed work beside the station's worker, in the least time.

With a cycle of 10 and a window of 12, a unit that needs 15 gets help with 3. That takes a utility worker 6 if
he is half as fast.
"""
