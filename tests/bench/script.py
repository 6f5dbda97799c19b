"""How each of these scripts ends when it fails or is interrupted."""

from __future__ import annotations

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from repository import BenchError


@contextmanager
def run_script(name: str) -> Iterator[None]:
    # Unwind on these as on Ctrl-C, so that the daemon is stopped and the copy removed.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    except (BenchError, OSError) as error:
        sys.exit(f"{name}: {error}")
    except KeyboardInterrupt:
        sys.exit(f"{name}: interrupted")
