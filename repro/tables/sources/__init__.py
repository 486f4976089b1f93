"""The first stage: where tables come from. It turns files and objects into grids of raw cells.

`finding` lists the pages of a source, and `matching` says which page holds which table. Each other
module loads one kind of page.
"""
