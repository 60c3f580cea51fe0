"""`free`: a worker may let go before the border, by the plan that sheds the least work in all.

On overlapping stations with a cycle of 10, a worker who lets go at 10 and not at 12 sheds 2 more, but the
next station starts 2 sooner. On separate stations that gains nothing, and the policy equals `forced`.
"""
