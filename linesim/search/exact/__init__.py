"""The integer model of a sequence, to which each rule and policy adds its part, and its solving by CP-SAT."""
