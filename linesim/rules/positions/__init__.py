"""`earliest` and `latest`: the first and the last position that an order, or each unit of a model, may take.

    orders: [{number: "0071", model: Estate, earliest: 40, latest: 120}]

These keys belong to the models and orders, so the scenario reads them. A hold or a rush sets them too.
"""
