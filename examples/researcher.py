# %% [markdown]
# # For a researcher
#
# How does a method of your own compare with the published ones, on a random line like a paper's?

# %%
import matplotlib.pyplot as plt
import numpy as np

import linesim

line = linesim.generate("type-1", seed=1)
generator = np.random.default_rng(0)
units = np.repeat(np.arange(len(line.models)), line.demand)

# %% [markdown]
# ## Score a sample
#
# `evaluate_many` takes a batch of sequences, as rows of model indices.
# Is overload a good surrogate for stoppage here?

# %%
sample = generator.permuted(np.tile(units, (16_000, 1)), axis=1)
stoppage = linesim.evaluate_many(line, sample)
overload = linesim.evaluate_many(line, sample, policy="forced")
print(f"Correlation of stoppage with overload: {np.corrcoef(stoppage, overload)[0, 1]:.2f}")

# %% [markdown]
# ## Write a method
#
# This one tries 100 random swaps, makes the best even if it costs more, and remembers the least cost seen.


# %%
def best_of_swaps(evaluations, batch_size=100):
    order, least = generator.permutation(units), np.inf
    rows = np.arange(batch_size)
    for _ in range(evaluations // batch_size):
        batch = np.tile(order, (batch_size, 1))
        first, second = generator.integers(len(order), size=(2, batch_size))
        batch[rows, first], batch[rows, second] = order[second], order[first]
        costs = linesim.evaluate_many(line, batch)
        order, least = batch[costs.argmin()], min(least, costs.min())
    return least


# %% [markdown]
# ## Compare
#
# Each gets the paper's 16,000 evaluations. One line and one seed prove little: `linesim.bench` runs many.

# %%
found = {"best of the sample": stoppage.min(), "best of swaps (above)": best_of_swaps(16_000)}
for method in ["goal-chasing", "annealing", "tabu", "genetic", "default"]:
    found[method] = linesim.optimize(line, method=method, evaluations=16_000, jobs=1).objective

names = sorted(found, key=found.get, reverse=True)
figure, ax = plt.subplots(figsize=(7, 3.2), layout="constrained")
ax.bar_label(ax.barh(names, [found[name] for name in names]), fmt="{:,.0f}", padding=3)
ax.set(xlabel="Stoppage (s); less is better")
ax.margins(x=0.1)
figure.savefig("methods.png")
