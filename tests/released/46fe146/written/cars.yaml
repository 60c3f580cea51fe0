version: 1
cycle_time: 60
models:
  - {name: Base, demand: 3, color: white}
  - {name: Lux, demand: 2, options: [sunroof], color: red, earliest: 2}
  - {name: Estate, demand: 2, options: [hitch, rails], color: white, latest: 6}
sequence: [Base, Lux, Estate, Estate, Base, Lux, Base]
objective: {spacing_excess: 100, hires: 70, purges: 10}
rules:
  frozen: 1
  previous: [Estate, Lux]
  spacing:
    - {option: sunroof, at_most: 1, in: 2, kind: hard}
    - {option: rails, at_most: 1, in: 4, weight: 2}
    - {option: hitch, at_most: 1, in: 3, kind: flexible, station: "2"}
  paint: {batch_limit: 2, on_limit: purge, carry_over: false}
