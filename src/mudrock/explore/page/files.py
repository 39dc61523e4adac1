"""The widgets that carry a file from the browser and to it."""

from collections.abc import Callable

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS, FileInput

from mudrock.explore.transfers import MAX_ENCODED, Download

# A message past the server's limit would close the socket, so a large file is not sent at all.
_SEND = """
if (!picker.filename) return
const fits = picker.value.length <= limit
inbox.data = {name: [picker.filename], content: [fits ? picker.value : ""], fits: [fits], sent: [Date.now()]}
"""
_SAVE = """
const link = document.createElement("a")
link.href = URL.createObjectURL(new Blob([outbox.data.content[0]]))
link.download = outbox.data.name[0]
link.click()
setTimeout(() => URL.revokeObjectURL(link.href), 60000)
"""
_LOOK = """
input { color: transparent; width: 100%; padding: 0 !important; border: none !important; background: none !important; }
input::file-selector-button { opacity: 0; }
.bk-input-group::before {
    content: "Open a table…"; position: absolute; inset: 0; display: grid; place-items: center;
    border: 1px solid #ccc; border-radius: 4px; background: white; pointer-events: none; z-index: 1;
}
"""


class Files:
    """`opened` is called with a file's name and its content in base 64, or None for one that is too large."""

    def __init__(self, opened: Callable[[str, str | None], None]) -> None:
        self.picker = FileInput(syncable=False, width=110, height=31, stylesheets=[_LOOK])
        inbox, self._outbox = ColumnDataSource(name="inbox"), ColumnDataSource()
        self._saved = 0
        # The outbox is named here only so that it belongs to the document.
        arguments = {"picker": self.picker, "inbox": inbox, "outbox": self._outbox, "limit": MAX_ENCODED}
        self.picker.js_on_change("filename", CustomJS(args=arguments, code=_SEND))
        self._outbox.js_on_change("data", CustomJS(args={"outbox": self._outbox}, code=_SAVE))

        def arrived(attr: str, old: object, new: dict[str, list[str]]) -> None:
            if new:
                opened(str(new["name"][0]), str(new["content"][0]) if new["fits"][0] else None)
                inbox.data = {}
                self.picker.clear()

        inbox.on_change("data", arrived)

    def save(self, download: Download) -> None:
        """Hand the browser a file."""
        self._saved += 1  # The same file twice must still be a change.
        content = np.frombuffer(download.content, np.uint8)
        self._outbox.data = {"name": [download.name], "content": [content], "number": [self._saved]}
