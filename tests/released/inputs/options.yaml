name: Options
time_unit: s
cycle_time: 60
stations:
  - {name: Doors, window: 70, walk: 2}
  - {name: Seats, window: 66, beside: Doors}
  - {name: Roof, window: 64, reach: 8, workers: 2}
  - {name: Glass, window: 125, turns: 2}
models:
  - {name: Saloon, times: [50, 45, 10, 100], color: white}
  - {name: Estate, times: [[40, 28], 69, 15, 124], utility_times: [[30, 28], 60, 15, 110], options: [rails], color: red}
work:
  - {name: Headliner, station: Roof, time: 35}
  - {name: Fit sunroof, station: Roof, time: 25, utility_time: 20, when: sunroof and not Estate}
  - {station: Doors, time: 6.5, utility_time: 2, when: '"tow bar" or (red and sunroof)'}
orders:
  - {number: "01", model: Saloon}
  - {number: "02", model: Estate, options: [tow bar]}
  - {number: "03", model: Estate, latest: 5}
  - {number: "04", model: Saloon, options: [sunroof]}
  - {number: "05", model: Saloon, options: [sunroof], color: blue, earliest: 2}
  - {number: "06", model: Saloon}
sequence: ["01", "02", "04", "03", "05", "06"]
baseline: ["02", "01", "03", "04", "06", "05"]
objective: [{stoppage: 1, changeover_cost: 2, usage_deviation: 0.5}, {purges: 1, hires: 7, spacing_excess: 3}, displacement]
rules:
  keep_mix: models
  max_ahead: 2
  frozen: 1
  previous: [Estate]
  spacing:
    - {when: sunroof or rails, at_most: 2, in: 3, weight: 2}
    - {option: rails, at_most: 1, in: 2, kind: hard}
    - {option: sunroof, at_most: 1, in: 3, kind: flexible, station: Roof, offset: 1.5, busy: 1.25}
  level:
    - {when: sunroof, weight: 2}
    - {when: red}
  changeovers:
    - {from: red, to: white, cost: 3}
    - {from: blue, to: '"tow bar"'}
  paint: {batch_limit: 3, on_limit: purge, carry_over: false}
shift: {start: "06:00", breaks: [{start: "06:02", end: "06:10"}]}
