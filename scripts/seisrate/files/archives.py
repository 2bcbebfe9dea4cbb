"""Open a raw file, and whatever is packed inside it, within limits."""

import bz2
import gzip
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import Any

from seisrate.errors import InputError
from seisrate.files.encodings import marked_encoding

MAX_UNPACKED_BYTES = 8 << 30
MAX_RATIO = 500
"""Catalogs pack 3 to 50 times. Beyond FREE_BYTES, a file that unpacks to more than this is refused."""
FREE_BYTES = 128 << 20
_MAX_LAYERS = 3
_DAMAGED = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, NotImplementedError)


@dataclass
class RawFile:
    name: str
    open: Callable[[], Any]
    limit: int = MAX_UNPACKED_BYTES

    def chunks(self, size: int = 1 << 20) -> Iterator[bytes]:
        total = 0
        try:
            with self.open() as stream:
                while chunk := stream.read(size):
                    total += len(chunk)
                    self.refuse_over_limit(total)
                    yield chunk
        except _DAMAGED as error:
            raise InputError(f"cannot be read ({error}). If it is damaged or cut short, fetch it again.") from None

    def refuse_over_limit(self, size: int) -> None:
        if size > self.limit:
            raise InputError(f"is over {self.limit >> 20:,} MB unpacked, the limit for a file of its size. Split it.")

    def read(self) -> bytes:
        return b"".join(self.chunks())

    @cached_property
    def magic(self) -> bytes:
        return next(self.chunks(1 << 16), b"")

    @cached_property
    def head(self) -> str:
        """The start of the file as text, to recognise its format by."""
        content = self.magic.decode(marked_encoding(self.magic) or "utf-8", errors="replace")
        return content.replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def is_workbook(self) -> bool:
        if not self.magic.startswith(b"PK"):
            return self.magic.startswith(b"\xd0\xcf\x11\xe0")
        return any(member.filename in ("[Content_Types].xml", "mimetype") for member in self.archive.infolist())

    @cached_property
    def archive(self) -> zipfile.ZipFile:
        try:
            archive = zipfile.ZipFile(BytesIO(self.read()))
        except _DAMAGED as error:
            raise InputError(f"is a damaged zip or workbook ({error}). Fetch or save it again.") from None
        self.refuse_over_limit(sum(member.file_size for member in archive.infolist()))
        return archive


def _unpacked(file: RawFile, layers: int = 0) -> Iterator[RawFile]:
    if layers > _MAX_LAYERS:
        raise InputError(f"is packed more than {_MAX_LAYERS} times over. Unpack it first.")
    if file.magic.startswith((b"\x1f\x8b", b"BZh")):
        opener = bz2.open if file.magic.startswith(b"BZh") else gzip.open
        yield from _unpacked(RawFile(file.name, lambda: _closing_both(opener, file.open()), file.limit), layers + 1)
    elif file.magic.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not file.is_workbook:
        members = [
            member
            for member in sorted(file.archive.namelist())
            if not member.endswith("/")
            and not any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(member).parts)
        ]
        if not members:
            raise InputError("is an empty archive.")
        for member in members:
            inner = RawFile(f"{file.name}/{member}", lambda member=member: file.archive.open(member), file.limit)  # type: ignore[misc]
            yield from _unpacked(inner, layers + 1)
    else:
        yield file


@contextmanager
def _closing_both(opener: Callable[..., Any], packed: Any) -> Iterator[Any]:
    with packed as outer, opener(outer) as stream:
        yield stream


def open_raw(path: Path, name: str | None = None) -> list[RawFile]:
    """The file, or each file that is packed in it."""
    try:
        limit = min(MAX_UNPACKED_BYTES, max(FREE_BYTES, MAX_RATIO * path.stat().st_size))
        file = RawFile(name or path.name, lambda: path.open("rb"), limit)
        file.refuse_over_limit(path.stat().st_size)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.") from None
    return list(_unpacked(file))


def open_single(path: Path) -> RawFile:
    files = open_raw(path)
    if len(files) > 1:
        raise InputError(f"holds {len(files)} files where one is wanted. Unpack it and name that one.")
    return files[0]
