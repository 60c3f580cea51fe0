"""The output folders that a release wrote, whole, and what becomes of their files in a later run."""

import os
import zipfile
from pathlib import Path

ARCHIVE = "folders.zip"
THEIRS = b"Someone else wrote this.\n"
LONG_AGO = 1_000_000_000


def pack(folders, release):
    with zipfile.ZipFile(release / ARCHIVE, "w") as archive:
        for path in sorted(path for folder in folders for path in Path(folder).iterdir()):
            archive.writestr(zipfile.ZipInfo(path.as_posix()), path.read_bytes(), zipfile.ZIP_DEFLATED, 9)


def unpack(release, folder, strangers):
    """Returns the folder's files. They are dated long ago, so that an equal new one can be told from them."""
    with zipfile.ZipFile(release / ARCHIVE) as archive:
        archive.extractall(members=[name for name in archive.namelist() if name.startswith(f"{folder}/")])
    for name in strangers:
        Path(folder, name).write_bytes(THEIRS)
    paths = sorted(Path(folder).iterdir())
    for path in paths:
        os.utime(path, (LONG_AGO, LONG_AGO))
    return paths


def fate(path):
    if not path.exists():
        return "removed"
    return "kept" if path.stat().st_mtime == LONG_AGO else "replaced"
