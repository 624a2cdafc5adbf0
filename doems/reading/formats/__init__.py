"""Formats that are recognised by their signatures, and so need no guess.

To add one, put a subclass of `Format` in a new file of this folder. It registers itself.
"""

from importlib import import_module
from pkgutil import iter_modules

from doems.reading.formats.format import known_table

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")

__all__ = ["known_table"]
