"""Charts, drawn with matplotlib.

matplotlib takes most of a second to import. So other folders import these modules only inside
the function that draws, and a command that draws nothing does not wait for it.
"""

import os
from importlib import import_module


def _import_matplotlib() -> None:
    """Import matplotlib without the backend that the environment asks for.

    Jupyter names its own in MPLBACKEND, and matplotlib fails on import if that is not installed
    beside it. Our figures go straight to files, and use no backend.
    """
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import_module("matplotlib")
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend


_import_matplotlib()
