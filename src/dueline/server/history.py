"""Every step of the work, on disk before it is shown, so that undo and redo outlive the server."""

import hashlib
import itertools
import sqlite3
from pathlib import Path

import msgspec

from dueline.model.errors import InputError, warn
from dueline.server.choices import File
from dueline.server.work import Work, to_bytes, work_in

MOST_STEPS = 100
_TABLES = """
CREATE TABLE IF NOT EXISTS steps (number INTEGER PRIMARY KEY, label TEXT, work BLOB, files TEXT, undone INTEGER);
CREATE TABLE IF NOT EXISTS files (digest TEXT PRIMARY KEY, content BLOB);
"""


class History:
    """Each running server holds one database in `folder`, the first that is free. It is for one thread at a time."""

    def __init__(self, folder: Path) -> None:
        self._base = _first_free(folder)
        self.work = self._load()

    def push(self, work: Work) -> None:
        with self._base as base:
            base.execute("DELETE FROM steps WHERE undone")
            self._insert(work)
        self.work = work

    def amend(self, work: Work) -> None:
        """Put `work` in the place of the last step."""
        with self._base as base:
            base.execute("DELETE FROM steps WHERE undone OR number = (SELECT max(number) FROM steps WHERE NOT undone)")
            self._insert(work)
        self.work = work

    def undo(self) -> None:
        self._mark(1, "SELECT max(number) FROM steps WHERE NOT undone")

    def redo(self) -> None:
        self._mark(0, "SELECT min(number) FROM steps WHERE undone")

    def labels(self) -> tuple[str | None, str | None]:
        """Of the steps that undo would take back, and that redo would make again."""
        steps = self._base.execute("SELECT label, undone FROM steps ORDER BY number").fetchall()
        done, undone = ([label for label, state in steps if state == wanted] for wanted in (0, 1))
        return done[-1] if done else None, undone[0] if undone else None

    def close(self) -> None:
        self._base.close()

    def _mark(self, undone: int, which: str) -> None:
        with self._base as base:
            base.execute(f"UPDATE steps SET undone = ? WHERE number = ({which})", (undone,))
        self.work = self._load()

    def _insert(self, work: Work) -> None:
        """Steps share their files, which are large and seldom change."""
        base, content = self._base, msgspec.msgpack.encode(work.files)
        digest = hashlib.sha256(content).hexdigest()
        base.execute("INSERT OR IGNORE INTO files VALUES (?, ?)", (digest, content))
        base.execute(
            "INSERT INTO steps VALUES (NULL, ?, ?, ?, 0)", (work.label, to_bytes(work.changed(files=())), digest)
        )
        base.execute("DELETE FROM steps WHERE number <= (SELECT max(number) FROM steps) - ?", (MOST_STEPS,))
        base.execute("DELETE FROM files WHERE digest NOT IN (SELECT files FROM steps)")

    def _load(self) -> Work:
        last = "SELECT work, content FROM steps JOIN files ON files = digest WHERE NOT undone ORDER BY number DESC"
        if (row := self._base.execute(last).fetchone()) is None:
            return Work()
        work = work_in(File("The work that was kept", row[0])) or Work()
        return work.changed(files=msgspec.msgpack.decode(row[1], type=tuple[File, ...]))


def _first_free(folder: Path) -> sqlite3.Connection:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for number in itertools.count(1):
            if base := _locked(folder / f"work-{number}.sqlite"):
                return base
    except (OSError, sqlite3.Error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"The work cannot be kept in {folder}: {reason}. Give --keep-in another folder.") from None
    raise AssertionError("the numbers never run out")


def _locked(path: Path) -> sqlite3.Connection | None:
    """None if another server has it, or it is damaged. The system frees the lock of a server that is killed."""
    # Closing a file drops all of a process's locks on it, so one that exists is left alone.
    if not path.exists():
        path.touch(mode=0o600)
    base = sqlite3.connect(path, timeout=0, check_same_thread=False)
    try:
        base.executescript(
            f"PRAGMA locking_mode = EXCLUSIVE; PRAGMA auto_vacuum = FULL; BEGIN EXCLUSIVE; {_TABLES} COMMIT;"
        )
    except sqlite3.Error as error:
        base.close()
        if error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            warn(f"{path} is damaged, and was passed over. Open your last saved work.")
        elif error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        return None
    return base
