"""The records of which rules and policies are made."""
