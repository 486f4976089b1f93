"""The last stage: what a cell says. It turns sheets into arrays of numbers, dates and names.

`columns` leads the way. `numbers` and `dates` convert a column, `agreement` holds the stated units
against each other, `totals` finds the rows that sum up others, and `references` matches names
across tables. A cell is read in full or refused.
"""
