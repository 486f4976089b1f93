"""What reproduces each paper: its experiments, claims, figures and benchmark."""
