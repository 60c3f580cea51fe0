cycle_time: 60
stations: [{name: Roof, window: 70}]
models: [{name: Base, times: [50]}, {name: Lux, times: [76], options: [sunroof]}]
orders:
  - {number: "1", model: Lux}
  - {number: "2", model: Lux}
  - {number: "3", model: Base}
  - {number: "4", model: Base}
sequence: ["1", "2", "3", "4"]
