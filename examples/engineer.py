# %% [markdown]
# # For an engineer
#
# On paper this line never stops, but times vary. Which station stops it, and what would a longer one save?

# %%
import matplotlib.pyplot as plt

import linesim
from linesim import Model, Scenario, Station, Variability

line = Scenario(
    name="Trim line",
    time_unit="s",
    cycle_time=60,
    stations=[
        Station("Doors", window=67, walk=2),
        Station("Roof", window=76, walk=2, variability=Variability(cv=0.12)),
        Station("Seats", window=68, walk=2),
    ],
    models=[
        Model("Base", demand=40, times=[52, 48, 55]),
        Model("Estate", demand=20, times=[66, 54, 50]),
        Model("Lux", demand=20, times=[54, 74, 64]),
    ],
    variability=Variability(cv=0.05),
)
best = linesim.optimize(line, time_limit=1)
mean = linesim.simulate(line, best, replications=2000).metrics["stoppage"]
print(f"Stoppage: {best.objective} s on the nominal times, and {mean:.0f} s on average with random ones")

# %% [markdown]
# ## Look at one run
#
# The trace becomes a pandas frame, with a row per activity. pandas comes with `pip install '.[pandas]'`.

# %%
run = linesim.simulate(line, best, seed=0)
spans = run.trace.to_frame()
stops = spans[spans["activity"] == "stop"]
print((stops["end"] - stops["start"]).groupby(stops["station"], observed=True).sum().round(1).to_string())
linesim.plot_gantt(run).figure.savefig("gantt.png")

# %% [markdown]
# ## Lengthen each station in turn
#
# Every variant gets the same random times, so the differences come from the windows alone.


# %%
def lengthened(name, extra):
    stations = [
        each.replace(window=each.window + extra) if each.name == name else each for each in line.stations
    ]
    return line.replace(stations=stations)


extras = range(0, 25, 4)
figure, ax = plt.subplots(figsize=(7, 3.6), layout="constrained")
for station, marker in zip(line.stations, "so^", strict=True):
    runs = [linesim.simulate(lengthened(station.name, extra), best, replications=2000) for extra in extras]
    ax.plot(extras, [each.metrics["stoppage"] for each in runs], marker=marker, label=station.name)
ax.set(xlabel="Added to the station's window (s)", ylabel="Mean stoppage (s)", xticks=extras, ylim=0)
ax.legend()
figure.savefig("windows.png")

# %% [markdown]
# A longer Roof helps most. Save that line for the `linesim` command, or for a colleague.

# %%
linesim.save(lengthened("Roof", 12), "longer-roof.yaml")
