"""Matplotlib pictures. Importing this package first lets Matplotlib load under any MPLBACKEND."""

import os
import sys
from contextlib import suppress

# A notebook hands its backend on to the commands that it runs. Matplotlib refuses to load where that one is not
# installed, although a file needs no backend.
if "matplotlib" not in sys.modules and (_backend := os.environ.pop("MPLBACKEND", None)):
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = _backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend
