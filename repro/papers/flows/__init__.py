"""Hashemi, Nasrabadi and Skutella: On solving continuous-time dynamic network flows."""
