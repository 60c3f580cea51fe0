"""`forced`: the worker lets go at the station's border, and the rest of the work is shed.

With a cycle of 10 and a window of 12, a unit that needs 15 has an overload of 3.
"""
