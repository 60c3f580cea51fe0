"""`load_deviation`: how unevenly a sequence spreads the work over the day.

After each position, each station's work so far is compared with its even share. The squares of these
differences add up. Goal chasing minimises this.
"""
