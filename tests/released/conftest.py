# The released chapters have no outputs for nbval to compare. `test_chapters.py` runs them.
collect_ignore_glob = ["*.ipynb"]
