"""How far units stand from their places in the baseline, which is the sequence that was planned before.

`displacement` adds up those distances. With `max_ahead: 5`, no unit may come forward by more than five
positions, which is what a resequencing store of five places can do.
"""
