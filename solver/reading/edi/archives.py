"""EDI messages in a zip, as the dashboard exports a whole voyage's."""

from __future__ import annotations

import io
import zipfile
import zlib

from solver.reading.files import MAX_FILE_BYTES, MEGABYTE
from solver.reading.report import listed, refusal
from solver.text import msg


def zipped_messages(data: bytes, name: str) -> dict[str, bytes]:
    """Return the files of a zip that has only .edi files, by name; nothing for any other data."""
    if not data.startswith(b"PK"):
        return {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [file for file in archive.infolist() if not file.is_dir()]
            if not all(file.filename.lower().endswith(".edi") for file in files):
                return {}
            if sum(file.file_size for file in files) > MAX_FILE_BYTES:
                raise refusal(msg("reading.file_too_large", limit=MAX_FILE_BYTES // MEGABYTE), name)
            return {file.filename: _unpacked(archive, file) for file in files}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, OSError, EOFError, UnicodeError):
        return {}


def _unpacked(archive: zipfile.ZipFile, file: zipfile.ZipInfo) -> bytes:
    with archive.open(file) as packed:
        return packed.read(file.file_size)


def unzipped(data: bytes, name: str) -> bytes:
    """Return the one message in a zip, or any other data as it is. Several are refused."""
    if len(messages := zipped_messages(data, name)) > 1:
        raise refusal(msg("arrival.several_zipped", files=listed(messages, 6)), name)
    return next(iter(messages.values()), data)
