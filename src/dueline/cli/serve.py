"""`dueline serve`."""

import os
import signal
import threading
import warnings
from contextlib import closing, suppress
from pathlib import Path
from typing import Annotated

from dueline.cli.console import emit, say
from dueline.cli.parser import option
from dueline.files.formats.source import load
from dueline.model.errors import DuelineWarning

EXAMPLES = """\
Examples:
  dueline serve
  dueline serve orders.xlsx
  dueline serve work.dueline orders-of-today.xlsx

The page is for this computer alone, and its address holds a key. Ctrl-C ends the
server. The work is kept, and is there again on the next start.
"""


def serve(
    files: Annotated[list[str], option("[FILES]", "Workbooks, tables or saved work to open. Default: the last work.")],
    port: Annotated[int | None, option("N", "Default: 8742, or any that is free.")] = None,
    no_browser: Annotated[bool, option(None, "Only print the address.")] = False,
    keep_in: Annotated[str | None, option("FOLDER", "Where the work is kept. Default: your own state folder.")] = None,
) -> None:
    """Open a page in the browser on which to read files, plan and change the plan."""
    import webbrowser

    from platformdirs import user_state_path

    from dueline.server.choices import File
    from dueline.server.commands import Bring
    from dueline.server.history import History
    from dueline.server.listening import Server, listener
    from dueline.server.planner import Planner
    from dueline.server.search import warm_up

    given = tuple(File(source.label.encode(errors="replace").decode(), source.content) for source in map(load, files))
    folder = user_state_path("dueline", appauthor=False) if keep_in is None else Path(os.path.expanduser(keep_in))
    with listener(port) as listening, closing(Planner(History(folder))) as planner:
        # The page shows the notes and warnings.
        warnings.simplefilter("ignore", DuelineWarning)
        # The same command, given again after a crash, must find the work as it was left.
        if given and not planner.began_with(given):
            planner.obey(Bring(given, "fresh"))
        server = Server(planner, listening)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            emit(f"{server.address}\n")
            say("The page is at the address above. Keep this window open; Ctrl-C ends it.")
            threading.Thread(target=warm_up, daemon=True).start()
            if not no_browser:
                threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
            server.run([listening])
    say("Stopped. The work is kept, and dueline serve opens it again.")
