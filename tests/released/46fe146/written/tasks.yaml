# The worked example of the paper on unlike workers (see docs/background/papers.md).
#
#   linesim balance example:tasks/unlike-workers --out line.yaml     cycle time 14
#   linesim run line.yaml                                            utility time 1.85
version: 1
name: Two unlike workers

models:                     # the line is balanced for their average, weighted by demand
  - {name: M1, demand: 1}
  - {name: M2, demand: 1}
  - {name: M3, demand: 1}

workers: [W1, W2]           # each gets one station; balancing chooses which

tasks:
  - name: T1
    by_worker:              # one time per model, in the order above
      W1: [20, 10, 20]
      W2: [16, 16, 10]
  - name: T2
    predecessors: [T1]      # done at this station or an earlier one
    by_worker:
      W1: [15, 13, 14]
      W2: [14, 12, 15]

# These two only shape the scenario that --out writes.
allowance: 1.1              # each window is 1.1 cycles long
end_at_start: true          # the workers are back at their borders after the last unit
