version: 1
name: Lamps
time_unit: s
cycle_time: 23.75
policy: side-by-side
stations:
  - {name: S1 (W1), window: 26.125}
  - {name: S2 (W2), window: 26.125}
models:
  - {name: Desk, demand: 3, times: [[20], [18, 0]], utility_times: [[20], [18, 0]]}
  - {name: Floor, demand: 1, times: [[35], [18, 15]], utility_times: [[35], [18, 15]]}
