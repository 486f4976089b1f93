"""The calendar of a schedule: its `options`, and its `dates`."""
