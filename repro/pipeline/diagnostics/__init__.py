"""Tells the user what is wrong with a line, or with the physics of an answer.

- ``rules`` refuses a line that makes no sense, with an error.
- ``wrong_units`` warns of a value that is possible, but more likely in another unit.
- ``out_of_range`` gives the remarks of an answer whose oil leaves the range of the model.

Whether a scheme keeps its limits is another matter, which `repro.pipeline.check` decides.
"""
