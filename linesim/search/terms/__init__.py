"""The interface between the search and a cost, and the terms that several rules or policies share."""
