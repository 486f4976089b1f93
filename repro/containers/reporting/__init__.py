"""Puts a plan into words, tables and a map."""
