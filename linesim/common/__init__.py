"""Small tools that every package uses: errors, argument checks, time budgets, numbers and words."""
