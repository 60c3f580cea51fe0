"""Quick lower bounds that are computed before the search, and the slower Lagrangian bound."""
