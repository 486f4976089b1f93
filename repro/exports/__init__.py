"""A paper's tables and figures as files to take away, for ``repro show`` and for the site."""

from repro.exports.files import Shown, shown, suffixes_of

__all__ = ["Shown", "shown", "suffixes_of"]
