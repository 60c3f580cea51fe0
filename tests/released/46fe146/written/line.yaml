# A small trim line to start from: put in your own stations and models.
# `linesim run` on this file finds a launch sequence, simulates it and writes a report.
version: 1
name: Trim line
time_unit: s                # a label for output; every time below is in this unit
cycle_time: 60              # a unit is launched this often

# What happens when a worker cannot finish within the station:
#   stop          the conveyor halts until the work is done
#   forced        the rest of the work is left for others
#   free          the same, but work may be left early where that helps later units
#   side-by-side  a utility worker helps out
#   takeover      a utility worker does the whole operation
#   andon         a few utility workers come on call, or the line stops; add `utility_workers: 1`
#                 or teams with zones: `utility_workers: [{count: 1, stations: [Doors, Roof], response: 8}]`
policy: stop

# window: how long a unit is in the station. walk: from leaving one unit to starting the next.
# A station may also have `buffer: {capacity: 3}`, after which the conveyor halts apart from the part before,
# and `breakdowns: {every: 7200, lasts: 180}`, which are mean times.
stations:
  - {name: Doors, window: 75, walk: 2}
  - {name: Roof, window: 80, walk: 2}
  - {name: Seats, window: 72, walk: 3}
  - {name: Tailgate, window: 75, walk: 2}

# demand: how many to build. times: the work at each station, in the order above.
models:
  - {name: Base, demand: 20, times: [52, 48, 53, 54], color: white}
  - {name: Lux, demand: 16, times: [68, 76, 62, 52], color: red, options: [sunroof]}
  - {name: Sport, demand: 10, times: [64, 50, 69, 56], color: red}
  - {name: Estate, demand: 14, times: [54, 61, 48, 72], color: white}

# Take the # off any of these lines to try them.

# objective: {stoppage: 1, purges: 5}       # by default, the policy's own cost
# rules:
#   keep_mix: false                         # true keeps every model within one unit of its even share
#   spacing:
#     - {option: sunroof, at_most: 1, in: 3, kind: hard}
#   paint: {batch_limit: 15}
# variability: {distribution: lognormal, cv: 0.05}
# outages: [{station: Roof, position: 30, lasts: 300}]     # halts the line when the 30th unit arrives there
# shift: {start: "06:00", breaks: [{start: "06:30", end: "06:40"}]}

# To compare with the sequence in use today, list all its units: `sequence: [Base, Lux, ...]`.
