"""The second stage: what stands where. It turns grids into sheets that hold only their data.

`gathering` finds a table's header and collects the cells below it. `remarks` takes out the rows
that are no data, `strays` accounts for the cells that no column took, and `settings` makes a sheet
of each single value. `arranging` takes every table through these steps.
"""
