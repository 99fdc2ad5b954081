"""One visitor's uploads in the server's memory.

Streamlit alone would lose them whenever the form is out of sight, yet store them until the session expires.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field

import streamlit as st
from streamlit.typing import UploadedFile

from selftrain_core.gwas import MAX_UPLOAD_BYTES
from selftrain_core.gwas.io import Preview

from . import text
from .internals import remove_upload, upload_remover


@dataclass(eq=False)
class HeldFiles:
    """A visitor's uploads, by the key of the widget that took them, and their previews.

    The keys of the form's widgets start with `prefix`, so a new prefix gives an empty form.
    `lost` says that the files were deleted because the connection closed.
    """

    remove_uploads: Callable[[str], None]
    prefix: str = field(default_factory=lambda: secrets.token_hex(8))
    picked: dict[str, list[UploadedFile]] = field(default_factory=dict)
    previews: dict[object, Preview] = field(default_factory=dict)
    lost: bool = False

    @property
    def file_ids(self) -> list[str]:
        return [file.file_id for files in self.picked.values() for file in files]

    def delete(self, *, lost: bool = False) -> None:
        """Free the files and their previews, and empty the form."""
        self.lost = lost and (self.lost or bool(self.file_ids))
        self.remove_uploads(self.prefix)
        self.prefix, self.picked, self.previews = secrets.token_hex(8), {}, {}

    def ask(
        self, name: str, label: str, *, several: bool = False, help: str | None = None
    ) -> list[UploadedFile]:
        """Draw an uploader and return its files.

        An uploader that has been out of sight comes back empty, so the files that it had are listed instead.
        """
        key = f"{self.prefix}_{name}"
        if self.picked.get(key) and key not in st.session_state:
            st.caption(label)
            text.paragraph(", ".join(file.name for file in self.picked[key]))
            st.button("Remove", key=f"{key}_remove", on_click=self._remove, args=(key,))
            return self.picked[key]
        megabytes = MAX_UPLOAD_BYTES // 2**20
        files = st.file_uploader(
            label, accept_multiple_files=several, key=key, help=help, max_upload_size=megabytes
        )
        self.picked[key] = files if isinstance(files, list) else [files] if files else []
        self.lost = self.lost and not files
        return self.picked[key]

    def _remove(self, key: str) -> None:
        for file in self.picked.pop(key, []):
            remove_upload(file.file_id)


def held_files() -> HeldFiles:
    """Return this visitor's uploads, which are deleted when the connection closes."""
    if "held_files" not in st.session_state:
        st.session_state["held_files"] = HeldFiles(upload_remover())
    return _until_disconnected(st.session_state["held_files"])


@st.cache_resource(scope="session", show_spinner=False, on_release=lambda held: held.delete(lost=True))
def _until_disconnected(_held: HeldFiles) -> HeldFiles:
    """Streamlit releases this cache when the connection closes, and keeps the session's state for longer."""
    return _held
