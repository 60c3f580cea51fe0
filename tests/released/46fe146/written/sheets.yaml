version: 1
name: Sheets
time_unit: s
cycle_time: 60
policy: andon
stations:
  - {name: Doors, window: 70, walk: 2, workers: 2, breakdowns: {every: 600, lasts: 30}}
  - {name: Seats, window: 70, beside: Doors, buffer: {capacity: 2, stock: 1}}
  - {name: Roof, window: 130, turns: 2}
models:
  - {name: Base}
  - {name: Lux}
work:
  - {name: Hang, station: Doors, time: 55}
  - {name: Bolt, station: Seats, time: 50}
  - {name: Heat, station: Seats, time: 25, utility_time: 20, when: Lux}
  - {name: Line, station: Roof, time: 100}
  - {name: Cut, station: Roof, time: 40, when: sunroof and not tow}
orders:
  - {number: "0071/1", model: Base, color: white, options: [tow]}
  - {number: "0071/2", model: Base, color: white, options: [tow]}
  - {number: "0072", model: Lux, color: red, options: [sunroof]}
  - {number: "0073", model: Lux, color: blue, options: [sunroof, tow]}
baseline: ["0072", "0071/1", "0073", "0071/2"]
objective: {stoppage: 1, changeover_cost: 2}
rules:
  keep_mix: models
  previous: [Lux, Base]
  spacing:
    - {when: sunroof, at_most: 1, in: 2, kind: soft, weight: 2}
    - {when: tow and white, at_most: 1, in: 3, kind: flexible, station: Roof, offset: 2, busy: 1.5}
  level:
    - {when: sunroof}
    - {when: tow, weight: 3}
  changeovers:
    - {from: white, to: red, cost: 4}
    - {from: red, to: blue}
  max_ahead: 2
utility_workers:
  - {name: Trim, count: 1, stations: [Doors, Seats], response: 5}
  - {name: Rest, count: 1}
outages:
  - {station: Roof, position: 2, lasts: 90}
shift:
  start: "06:00"
  breaks:
    - {start: "09:00", end: "09:15"}
