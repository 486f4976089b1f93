"""The command ``repro``. Commands import what they need when they run, so that help is quick."""

from repro.cli.app import main

__all__ = ["main"]
