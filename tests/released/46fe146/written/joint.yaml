version: 1
name: Chairs
cycle_time: 60
policy: forced
stations:
  - {name: S1, window: 66}
  - {name: S2, window: 66}
  - {name: S3, window: 66}
models:
  - {name: Plain, demand: 2, times: [[30], [0, 10, 24], [28]]}
  - {name: Soft, demand: 2, times: [[30], [24, 34, 0], [28]]}
sequence: [Plain, Soft, Plain, Soft]
