version: 1
name: "cars, 6 units, 1 hard and 2 flexible rules, seed 0"
models:
  - {name: black-o3, demand: 0, options: [o3], color: black}
  - {name: silver-o1-o2-o3, demand: 0, options: [o1, o2, o3], color: silver}
  - {name: silver-o1-o3, demand: 1, options: [o1, o3], color: silver}
  - {name: silver-o3, demand: 2, options: [o3], color: silver}
  - {name: white-o1-o2-o3, demand: 2, options: [o1, o2, o3], color: white}
  - {name: white-o1-o3, demand: 1, options: [o1, o3], color: white}
objective: {hires: 70, purges: 10}
rules:
  previous: [silver-o1-o2-o3, silver-o3, silver-o1-o2-o3, black-o3, silver-o1-o3, silver-o1-o3]
  spacing:
    - {option: o1, at_most: 1, in: 3, kind: flexible, station: "1"}
    - {option: o2, at_most: 1, in: 2, kind: hard}
    - {option: o3, at_most: 1, in: 2, kind: flexible, station: "3"}
  paint: {batch_limit: 3, on_limit: purge}
