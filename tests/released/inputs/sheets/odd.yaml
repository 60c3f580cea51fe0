tables: odd.csv
columns: {Code: model, Lot: demand, Weight: station, Price: ignore, Cancelled: ignore}
cycle_time: 60
window: 70
