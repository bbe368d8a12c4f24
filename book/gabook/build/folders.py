"""The build folder. Only what gacore wrote there, known by its own record, is ever removed."""

import errno
import hashlib
import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fnmatch import fnmatchcase
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from gabook.files import SOURCES, read_text

LOCK = ".gacore.lock"
RECORD = ".gacore-files.json"  # in a site or a report: the digest of each of its files
SCRATCH = ".gacore-scratch"  # marks a staging folder
FIRST_RELEASE = Path(__file__).with_name("first-release-files.txt")
LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}  # file managers leave these wherever they look
NEARLY_FULL = 100_000_000  # free bytes; a failed command has by then removed its scratch files


@contextmanager
def staging_in(out: Path) -> Iterator[Path]:
    """Own the folder `out`, and give an empty folder in it that lasts as long."""
    out.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(out / LOCK).acquire(timeout=0)  # the system frees it if we are killed
    except Timeout:
        raise ValueError(
            f"another gacore command is using {out}: wait for it, or choose another --out"
        ) from None
    with lock:
        staging = Path(tempfile.mkdtemp(prefix="_staging-", dir=out))
        (staging / SCRATCH).touch()
        try:
            yield staging
        finally:
            for mark in out.glob(f"_staging-*/{SCRATCH}"):  # also those of killed commands
                with suppress(OSError):  # on Windows, a file that is still open
                    _remove(mark.parent, last=mark)


def is_out_of_room(error: object) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)


def full_folder(out: Path) -> Path | None:
    """Which of the places that a command writes to is full, if any. A failed write does not say."""
    for folder in (out, Path(tempfile.tempdir or out), SOURCES, Path.home()):
        with suppress(OSError):
            if shutil.disk_usage(folder).free < NEARLY_FULL:
                return folder
    return None


def is_output(folder: Path) -> bool:
    return (folder / RECORD).exists() or (folder / SCRATCH).exists()


def check_replaceable(target: Path, keeping: bool) -> None:
    """Refuse a target with files of the user's, unless we are `keeping` such files."""
    _clear_previous(target)
    if target.is_symlink() or target.is_file():
        raise ValueError(f"{target} is a file or a link: move it, or choose another --out")
    theirs = [name for name in _strangers(target) if Path(name).name not in LITTER]
    if theirs and not keeping:
        more = f" and {len(theirs) - 1:,} more" if len(theirs) > 1 else ""
        raise ValueError(
            f"{target} holds files that gacore did not write, or that have changed since "
            f"({theirs[0]}{more}): move them, or choose another --out"
        )


def swap_in(new: Path, target: Path) -> list[str]:
    """Put the folder `new` in place of `target`, whose other files stay. Says which are renamed."""
    record(new)
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.exists():
        target.rename(_previous(target))
    try:
        new.rename(target)
    finally:
        renamed = _clear_previous(target)
    return renamed


def _previous(target: Path) -> Path:
    return target.with_name(f".gacore-previous-{target.name}")


def _clear_previous(target: Path) -> list[str]:
    """Finish a swap or, if it was killed before the new folder came, undo it."""
    previous, renamed = _previous(target), []
    if previous.exists() and not target.exists():
        previous.rename(target)
    elif previous.exists():
        for name in _strangers(previous):
            place = target / name
            if (previous / name).is_dir() and place.is_dir() and not (previous / name).is_symlink():
                continue
            if place.exists():
                others = (place.with_stem(f"{place.stem}.kept-{n}") for n in count(1))
                place = next(other for other in others if not other.exists())
                renamed.append(f"Your {target / name} is now {place.name}.")
            place.parent.mkdir(parents=True, exist_ok=True)
            (previous / name).rename(place)
        _remove(previous, last=previous / RECORD)
    return renamed


def _strangers(folder: Path) -> list[str]:
    """What `folder` holds that we did not write, or that has changed since."""
    contents = _contents(folder)
    if (folder / RECORD).exists():
        ours = json.loads(read_text(folder / RECORD))
    elif (folder / ".buildinfo").exists() and any(folder.glob("results/*-findings.txt")):
        patterns = read_text(FIRST_RELEASE).split()  # version 0.1 kept no record
        ours = {n: d for n, d in contents.items() if any(fnmatchcase(n, p) for p in patterns)}
    else:
        ours = {}
    return [name for name, digest in contents.items() if ours.get(name) != digest]


def _contents(folder: Path) -> dict[str, str]:
    """Each file with its digest, and each link and empty folder."""
    contents = {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_symlink() or not (path.is_file() or path.is_dir()):
            contents[name] = "link"
        elif path.is_file() and name != RECORD:
            with path.open("rb") as file:
                contents[name] = hashlib.file_digest(file, "sha256").hexdigest()[:16]
        elif path.is_dir() and not any(path.iterdir()):
            contents[name] = "folder"
    return contents


def record(folder: Path) -> None:
    (folder / RECORD).write_text(json.dumps(_contents(folder), indent=0), encoding="utf-8")


def _remove(folder: Path, last: Path) -> None:
    """The mark goes last, so that what a kill leaves is still known to be ours."""
    for path in set(folder.iterdir()) - {last}:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
    shutil.rmtree(folder)
