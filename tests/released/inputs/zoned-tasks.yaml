name: Chairs
cycle_time: 60
models:
  - {name: Plain, demand: 2}
  - {name: Soft, demand: 2}
tasks:
  - {name: Frame, times: 30, only_at: 1}
  - {name: Foam, predecessors: Frame, times: [0, 24], apart_from: Frame}
  - {name: Cover, predecessors: Foam, times: [10, 34]}
  - {name: Oil, predecessors: Cover, times: [24, 0], together_with: Cover}
  - {name: Pack, predecessors: [Cover, Oil], times: 28}
