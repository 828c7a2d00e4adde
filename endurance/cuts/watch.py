"""Runs in MicroPython, and marks what the firmware asks its store to keep, and when that is done.

It sees only the calls, so what is promised does not depend on how the store goes about them.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def watch(store_class: "Any", settings: "Any", mark: "Callable[[str, bytes], None]") -> None:
    start, save, erase = store_class.__init__, store_class.save, store_class.erase
    store_settings = settings.store

    def watched_start(store: "Any", breathe: "Any") -> None:
        mark("boot", b"")
        start(store, breathe)

    def watched_save(store: "Any", closed: list[bytes], open_block: bytes) -> None:
        for block in closed:
            mark("closed", block)
        mark("open", open_block)
        save(store, closed, open_block)
        mark("done", b"")

    def watched_erase(store: "Any", end: int) -> None:
        mark("erase", end.to_bytes(4, "big"))
        erase(store, end)
        mark("done", b"")

    def watched_settings(new: "Any") -> None:
        mark("settings", new.record)
        store_settings(new)
        mark("done", b"")

    store_class.__init__ = watched_start
    store_class.save, store_class.erase = watched_save, watched_erase
    settings.store = watched_settings
