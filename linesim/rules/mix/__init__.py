"""The even mix: a model with a quarter of the demand should have about 5 of the first 20 positions.

`mix_deviation` adds up the squared differences from that share. The key `keep_mix` makes it a constraint:
after every position, each model's count is its share rounded up or down.
"""
