"""Studies that run many searches or simulations, such as advise, bench, compare, replan and validate."""
