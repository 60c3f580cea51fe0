version: 1
time_unit: min
conveyor: {speed: 2, spacing: 3}
policy: free
layout: overlapping
stations:
  - {length: 4, variability: {cv: 0.3, distribution: normal}}
  - {length: 3.8}
  - {length: 4.2}
models:
  - {name: A, demand: 2, times: [1.9, 1.7, 1.2]}
  - {name: B, demand: 2, times: [1.1, 1.8, 2.05]}
sequence: [A, A, B, B]
rules: {keep_mix: true}
