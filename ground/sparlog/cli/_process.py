"""Settings of the whole process, for when it runs one command and nothing else."""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType

_ENVIRONMENT = {
    # Our matrices are tiny, and long work already takes a process for each core.
    "OPENBLAS_NUM_THREADS": "1",
    # Pydantic would otherwise read the metadata of every installed package.
    "PYDANTIC_DISABLE_PLUGINS": "__all__",
}
_OBJECTS_BETWEEN_COLLECTIONS = 10_000


@contextmanager
def quick_start() -> Iterator[Callable[[], None]]:
    """Yields what to call once the command is imported.

    Modules live until the process ends, so the garbage collector need not search them: neither
    while they load, nor later, nor on the way out.
    """
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    _spare_the_plugin_loader()
    gc.disable()
    try:
        yield _collect_from_here
    finally:
        _collect_from_here()


def _spare_the_plugin_loader() -> None:
    """Even with plugins off, pydantic imports what would find them: a twentieth of a quick command.

    If a later pydantic names that module otherwise, only this saving is lost.
    """
    if os.environ["PYDANTIC_DISABLE_PLUGINS"] == "__all__":
        loader = ModuleType("pydantic.plugin._loader")
        vars(loader)["get_plugins"] = tuple
        sys.modules.setdefault(loader.__name__, loader)


def _collect_from_here() -> None:
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()
