"""Keeping PROJ off the network."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import pyproj

_NETWORK_SETTING = threading.RLock()


@contextmanager
def offline() -> Iterator[None]:
    """Keep PROJ from fetching grids inside the block, whatever `PROJ_NETWORK` says.

    Make and use a transformer inside one block. The caller's own setting comes back afterwards.
    """
    with _NETWORK_SETTING:
        was_enabled = pyproj.network.is_network_enabled()
        pyproj.network.set_network_enabled(False)
        try:
            yield
        finally:
            pyproj.network.set_network_enabled(was_enabled)
