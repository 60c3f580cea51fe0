"""`changeovers`: pairs of neighbours that cost something, or are banned.

changeovers:
  - {from: Van, to: not Van, cost: 4}
  - {from: black, to: white}             # without a cost, the pair is banned
"""
