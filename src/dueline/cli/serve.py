"""`dueline serve`."""

import os
import signal
import threading
import warnings
from contextlib import closing, suppress
from pathlib import Path
from typing import Annotated

from dueline.app.values import DuelineWarning
from dueline.cli.console import say, write_stdout
from dueline.cli.parser import option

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

    from dueline.app.work.history import History
    from dueline.app.work.options import load_files
    from dueline.app.work.planner import Planner
    from dueline.app.work.search import warm_up
    from dueline.server.listening import Server, open_port
    from dueline.server.plan_view import build_plan_view

    given = load_files(files)
    folder = user_state_path("dueline", appauthor=False) if keep_in is None else Path(os.path.expanduser(keep_in))
    with open_port(port) as listening, closing(Planner(History(folder), build_plan_view)) as planner:
        # The page shows the notes and warnings.
        warnings.simplefilter("ignore", DuelineWarning)
        planner.open_files(given)
        server = Server(planner, listening)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            write_stdout(f"{server.address}\n")
            say("The page is at the address above. Keep this window open; Ctrl-C ends it.")
            threading.Thread(target=warm_up, daemon=True).start()
            if not no_browser:
                threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
            server.run([listening])
    say("Stopped. The work is kept, and dueline serve opens it again.")
