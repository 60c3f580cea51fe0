"""Reads planners' tables, from CSV or xlsx files, into the keys of a scenario.

The steps are: a file becomes grids of cells (`grid`, `workbook`); a grid becomes a table under a header
(`headed_table`); each column gets a *role*, such as model or demand (`headings`, `meanings`); and `gather`
picks a reader for each table, which adds what it reads to one `ScenarioDraft`.
"""
