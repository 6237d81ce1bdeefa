"""Every step of the work, on disk before it is shown, so that undo and redo outlive the server."""

import hashlib
import itertools
import sqlite3
from pathlib import Path

import msgspec

from dueline.app.work.options import WorkFile
from dueline.app.work.state import Work, encode_work, parse_work
from dueline.model.errors import InputError, warn
from dueline.model.notices import Remedy

MOST_STEPS = 100
_MOST_LOOKED_BACK = 10
_SET_UP = """
PRAGMA locking_mode = EXCLUSIVE; PRAGMA auto_vacuum = FULL; BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS steps (number INTEGER PRIMARY KEY, label TEXT, work BLOB, files TEXT, undone INTEGER);
CREATE TABLE IF NOT EXISTS files (digest TEXT PRIMARY KEY, content BLOB);
COMMIT;
"""


class History:
    """The steps of the work, in a SQLite database. It is for one thread at a time.

    Each instance locks the first database in `folder` that is free, so that two servers keep their work apart.

    Attributes:
        work: The work after the last step that is not undone.
    """

    def __init__(self, folder: Path) -> None:
        self._database = _open_free_database(folder)
        self.work = self._load()

    def push(self, work: Work, *, replaces_last: bool = False) -> None:
        """Add a step, or put it in the place of the last one, and forget the steps that were undone."""
        # Steps share their files, which are large and seldom change.
        content, step = msgspec.msgpack.encode(work.files), encode_work(work.replace(files=()))
        digest = hashlib.sha256(content).hexdigest()
        with self._database as database:
            database.execute("DELETE FROM steps WHERE undone")
            if replaces_last:
                database.execute("DELETE FROM steps WHERE number = (SELECT max(number) FROM steps)")
            database.execute("INSERT OR IGNORE INTO files VALUES (?, ?)", (digest, content))
            database.execute("INSERT INTO steps VALUES (NULL, ?, ?, ?, 0)", (work.label, step, digest))
            database.execute("DELETE FROM steps WHERE number <= (SELECT max(number) FROM steps) - ?", (MOST_STEPS,))
            database.execute("DELETE FROM files WHERE digest NOT IN (SELECT files FROM steps)")
        self.work = work

    def undo(self) -> None:
        """Go back one step, if there is one."""
        self._mark_undone(1, "SELECT max(number) FROM steps WHERE NOT undone")

    def redo(self) -> None:
        """Make the first undone step again, if there is one."""
        self._mark_undone(0, "SELECT min(number) FROM steps WHERE undone")

    def find_alike(self, work: Work) -> Work | None:
        """Find the latest of the last few steps that has a plan, and the same options, log and day as this work."""
        recent = "SELECT work FROM steps WHERE NOT undone ORDER BY number DESC LIMIT ?"
        for (content,) in self._database.execute(recent, (_MOST_LOOKED_BACK,)).fetchall():
            step = parse_work(WorkFile("The work that was kept", content))
            if step and step.has_schedule and (step.options, step.log, step.day) == (work.options, work.log, work.day):
                return step
        return None

    def read_labels(self) -> tuple[str | None, str | None]:
        """Return the labels of the step that undo would take back, and of the one that redo would make again."""
        steps = self._database.execute("SELECT label, undone FROM steps ORDER BY number").fetchall()
        done, undone = ([label for label, state in steps if state == wanted] for wanted in (0, 1))
        return done[-1] if done else None, undone[0] if undone else None

    def close(self) -> None:
        """Close the database, which frees it for another server."""
        self._database.close()

    def _mark_undone(self, undone: int, which: str) -> None:
        with self._database as database:
            database.execute(f"UPDATE steps SET undone = ? WHERE number = ({which})", (undone,))
        self.work = self._load()

    def _load(self) -> Work:
        last = "SELECT work, content FROM steps JOIN files ON files = digest WHERE NOT undone ORDER BY number DESC"
        if (row := self._database.execute(last).fetchone()) is None:
            return Work()
        work = parse_work(WorkFile("The work that was kept", row[0])) or Work()
        return work.replace(files=msgspec.msgpack.decode(row[1], type=tuple[WorkFile, ...]))


def _open_free_database(folder: Path) -> sqlite3.Connection:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for number in itertools.count(1):
            if database := _lock_database(folder / f"work-{number}.sqlite"):
                return database
    except (OSError, sqlite3.Error) as error:
        reason = getattr(error, "strerror", None) or error
        text = f"The work cannot be kept in {folder}: {reason}. Give "
        raise InputError(text, Remedy("keep_in"), " another folder.", code="history-not-writable") from None
    raise AssertionError("the numbers never run out")


def _lock_database(path: Path) -> sqlite3.Connection | None:
    """Open a database, unless it is damaged or another server has it. A killed server's lock is freed."""
    # Closing a file drops all of a process's locks on it, so one that exists is left alone.
    if not path.exists():
        path.touch(mode=0o600)
    database = sqlite3.connect(path, timeout=0, check_same_thread=False)
    try:
        database.executescript(_SET_UP)
    except sqlite3.Error as error:
        database.close()
        if error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            warn(f"{path} is damaged, and was passed over. Open your last saved work.", code="history-damaged")
        elif error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        return None
    return database
