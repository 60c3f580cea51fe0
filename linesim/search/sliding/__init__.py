"""The sliding search, for costs that only count units in windows and changes of colour.

It prices one move, such as "reverse 40 units", at 32 neighbouring positions at once, with SIMD instructions.
Those 32 positions are called a strip, and the sequence in the form that this needs is called the board.
"""
