"""What reproduces each paper: its experiments, claims, tables, figures and benchmark."""

from repro.papers.named import figure, table

__all__ = ["figure", "table"]
