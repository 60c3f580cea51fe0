version: 1
name: Halts
time_unit: s
cycle_time: 60
policy: andon
window: 66
stations:
  - {name: Press, walk: 2, breakdowns: {every: 180, lasts: 40}}
  - {name: Shafts, window: 70, buffer: {capacity: 1, stock: 0}}
  - {name: Test, variability: {cv: 0.1, distribution: normal}}
models:
  - {name: Light, demand: 3, times: [50, 52, 48]}
  - {name: Heavy, demand: 2, times: [78, 85, 74], utility_times: [80, 90, 74]}
sequence: [Heavy, Heavy, Light, Light, Light]
utility_workers:
  - {name: Front, count: 1, stations: [Press, Shafts], response: 55}
  - {count: 1, stations: [Test]}
outages:
  - {station: Test, position: 2, lasts: 150}
