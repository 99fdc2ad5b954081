"""Write a set of output files, all or none. An input is never replaced, and another file only if asked."""

import os
import shutil
import signal
import threading
import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..errors import InputError, printable


def check_folder(
    folder: Path, names: Iterable[str], *, overwrite: bool, inputs: Collection[Path] = ()
) -> None:
    """Refuse a folder that cannot take these files, before any work is done. Nothing is left in it."""
    shown, targets = printable(str(folder)), _targets(folder, names)
    try:
        for name, target in targets.items():
            if target.exists() and any(path.exists() and path.samefile(target) for path in inputs):
                raise InputError(
                    f"{name} in {shown} is an input of this run, and writing the result would destroy it. "
                    "Choose another folder, or rename the input."
                )
            if os.path.lexists(target) and not target.is_file():
                kind = "folder" if target.is_dir() else "special file"
                raise InputError(f"{shown} has a {kind} called {name}. Move it, or choose another folder.")
            if list(targets.values()).count(target) > 1:
                raise InputError(
                    f"{name} in {shown} and another output are linked to the same file. Remove the link, or "
                    "choose another folder."
                )
        for name in targets:
            if not overwrite and os.path.lexists(folder / name):
                raise InputError(
                    f"{shown} already holds {name}. Choose another folder, or ask to overwrite it "
                    "(--overwrite)."
                )
        for parent in {target.parent for target in targets.values()}:
            _check_writable(parent)
    except OSError as error:
        raise InputError(f"Cannot write to {shown}: {error.strerror}. Choose another folder.") from None


def write_files(
    folder: Path, files: Mapping[str, bytes], *, overwrite: bool, inputs: Collection[Path] = ()
) -> None:
    """Write the files under temporary names and then rename them, so that none is seen half written.

    A file that is replaced keeps its permissions, and a symbolic link keeps pointing to it.
    """
    check_folder(folder, files, overwrite=overwrite, inputs=inputs)
    try:
        with _signals_deferred(), ExitStack() as cleanup:
            drafts = {}
            for name, target in _targets(folder, files).items():
                target.parent.mkdir(parents=True, exist_ok=True)
                drafts[target] = _temporary_name(target.parent)
                cleanup.callback(drafts[target].unlink, missing_ok=True)
                _write_draft(drafts[target], files[name], target)
            check_folder(folder, files, overwrite=overwrite, inputs=inputs)
            _rename_together(drafts)
    except OSError as error:
        raise InputError(
            f"Cannot write to {printable(str(folder))}: {error.strerror}. Make room, close any program that "
            "has its files open, or choose another folder."
        ) from None


def _targets(folder: Path, names: Iterable[str]) -> dict[str, Path]:
    """Return the path that each name leads to, following symbolic links."""
    return {name: Path(os.path.realpath(folder / name)) for name in names}


def _temporary_name(folder: Path) -> Path:
    # Not tempfile: on Windows it takes a denied permission for a name in use, and tries 2³¹ other names.
    return folder / f".selftrain.{uuid.uuid4().hex}.part"


def _check_writable(folder: Path) -> None:
    """Create and remove a file in the folder, or in its nearest parent if it does not exist yet."""
    probe = _temporary_name(next(path for path in (folder, *folder.parents) if os.path.lexists(path)))
    with _signals_deferred():
        probe.open("xb").close()
        probe.unlink()


def _write_draft(draft: Path, content: bytes, target: Path) -> None:
    """Give the draft the target's permissions before its content, so that a private result stays private."""
    with draft.open("xb") as file:
        if target.exists():
            earlier = target.stat()
            if hasattr(os, "chown"):
                with suppress(OSError):  # Only root may give a file away, and only a member may set a group.
                    os.chown(draft, -1, earlier.st_gid)
                    os.chown(draft, earlier.st_uid, -1)
            with suppress(OSError):  # Some file systems have no permissions.
                shutil.copystat(target, draft)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _rename_together(drafts: Mapping[Path, Path]) -> None:
    """Rename each draft to its target. If one cannot be renamed, put every earlier file back.

    All earlier files are moved aside first, so that not even a power cut leaves them among new ones.
    A single file is replaced in one step.
    """
    earlier = [target for target in drafts if target.exists()] if len(drafts) > 1 else []
    backups = {target: _temporary_name(target.parent) for target in earlier}
    with ExitStack() as undo:
        for target, backup in backups.items():
            target.replace(backup)
            undo.callback(backup.replace, target)
        for target, draft in drafts.items():
            draft.replace(target)
            undo.callback(target.unlink)
        undo.pop_all()
    for backup in backups.values():
        with suppress(OSError):  # The result is complete, even if Windows keeps a read-only backup.
            backup.unlink()


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """Act on Ctrl+C, a request to terminate or a closed terminal only after the block has ended."""
    stops = [stop for stop in signal.Signals if stop.name in ("SIGINT", "SIGTERM", "SIGHUP")]
    with ExitStack() as resend, ExitStack() as restore:

        def defer(number: int, _: object) -> None:
            resend.callback(signal.raise_signal, number)

        if threading.current_thread() is threading.main_thread():  # No other thread may set a handler.
            for stop in stops:
                if signal.getsignal(stop) is not None:  # A handler set outside Python could not be restored.
                    restore.callback(signal.signal, stop, signal.signal(stop, defer))
        yield
