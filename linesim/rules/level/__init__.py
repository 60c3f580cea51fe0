"""`level`: the units that meet a condition, and so the parts that they use, should come at an even rate.

    level: [{when: sunroof, weight: 2}]

`usage_deviation` adds up the squared differences between their count and their even share.
"""
