"""The import path of the notebooks of release 0.1. The book's own package is now `gabook`."""

from gabook.released.v01 import install

__path__: list[str] = []  # which makes this a package
install(__name__)
