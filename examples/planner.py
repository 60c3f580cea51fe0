# %% [markdown]
# # For a planner
#
# Today's orders have come in. In which order should they be launched, and what do rush orders cost?

# %%
import random

import linesim
from linesim import Model, Order, Paint, Rules, Scenario, Shift, Spacing, Station

# A made-up day. `linesim.load(["times.xlsx", "orders.csv"])` reads a real one.
chance = random.Random(1)
models = chance.sample(["Base"] * 30 + ["Estate"] * 18 + ["Lux"] * 12, 60)
orders = [
    Order(
        f"{number:04}",
        model,
        color=chance.choice(["white", "red", "blue"]),
        options=["towbar"] if number % 5 == 0 else [],
    )
    for number, model in enumerate(models, start=1)
]

day = Scenario(
    name="Monday",
    time_unit="s",
    cycle_time=60,
    stations=[Station("Doors", window=75, walk=2), Station("Roof", window=80, walk=2)],
    models=[Model("Base", times=[50, 48]), Model("Estate", times=[69, 56]), Model("Lux", times=[57, 77])],
    orders=orders,
    rules=Rules(
        spacing=[Spacing(option="towbar", at_most=1, in_=3, kind="hard")], paint=Paint(batch_limit=12)
    ),
    objective={"stoppage": 1, "purges": 10},
    shift=Shift(start="06:00"),
)

# %% [markdown]
# ## Find a sequence
#
# A change of colour counts as much as 10 s of stoppage. Compare the best sequence with the order of arrival.

# %%
as_received = linesim.evaluate(day, [order.number for order in orders])
best = linesim.optimize(day, time_limit=1)
for name, result in [("As received", as_received), ("Sequenced", best)]:
    print(f"{name:12} {result.metrics['stoppage']:4} s of stoppage, {result.metrics['purges']} purges")

# %% [markdown]
# ## Rush some orders
#
# Three Lux must be among the first four units. `replace` gives a changed copy, and checks it like a file.

# %%
urgent = [order for order in orders if order.model == "Lux"][-3:]
rushed = day.replace(orders=[order.replace(latest=4) if order in urgent else order for order in orders])
plan = linesim.optimize(rushed, time_limit=1)
print(f"With the rush orders, the day costs {plan.objective} against {best.objective}.")

# %% [markdown]
# ## Give it to the shop floor
#
# `run` writes the launch list, `sequence.xlsx`, and `report.html`. The chart shows the busiest stretch.

# %%
linesim.run(rushed.replace(sequence=plan), out="monday")
linesim.plot_movement(linesim.simulate(rushed, plan)).figure.savefig("movement.png")
