name: Oven line
time_unit: s
cycle_time: 60
policy: rework
stations:
  - {name: Roof, window: 80}
  - {name: Oven, window: 75}
models:
  - {name: Base, demand: 12, times: [48, 52]}
  - {name: Lux, demand: 7, times: [74, 60]}
  - {name: Van, demand: 5, times: [62, 72]}
rules:
  gaps: [{when: Van, at_most: 5}]
objective: {overload: 1, model_changes: 5}
