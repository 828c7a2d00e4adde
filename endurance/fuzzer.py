"""One parser under atheris: `python -m endurance.fuzzer PARSER FOLDER SECONDS SEED`.

FOLDER keeps the corpus, and one input for each fault. It prints a line of JSON for each new fault,
and one for its tally. SECONDS are of processor time, from when the kept corpus has been run again.
With a file in place of FOLDER, that input is parsed once, without atheris, and any traceback shown.
"""

import gc
import hashlib
import json
import os
import resource
import signal
import sys
import time
from pathlib import Path
from types import FunctionType

from endurance.case import AWKWARD
from endurance.parsers import PARSERS

MOST_S = 20
"""Of processor time for one input, so that a busy machine makes no finding."""
MOST_MB = 1024

_LONGEST_INPUT = 300_000
_GUIDED_BY = (
    "sparlog_protocol",
    "sparlog_firmware",
    *(f"sparlog.{part}." for part in ("_logs", "_tables", "_words", "_aircraft", "_flights")),
    "sparlog._recorder.",
    "sparlog._fleet.actions.backup",
    "sparlog._fleet.storage.",
)


class _TooSlow(BaseException):
    """Not an `Exception`, which a parser might catch."""


def _too_slow(*_: object) -> None:
    raise _TooSlow


class _Session:
    def __init__(self, name: str, folder: Path, seconds: float) -> None:
        self._parser, self._folder, self._seconds = PARSERS[name], folder, seconds
        self._seen = {""}
        self._inputs = -len(list(folder.glob("corpus/*"))) - 1  # libFuzzer adds an empty one.
        self._began_s = self._told_s = time.process_time()

    def try_input(self, data: bytes) -> None:
        if (fault := self._fault_within_caps(data)) not in self._seen:
            self._seen.add(fault)
            path = self._folder / f"fault-{hashlib.sha256(data).hexdigest()[:12]}"
            path.write_bytes(data)
            print(json.dumps({"fault": f"{fault}, by {path}"}), flush=True)
        self._inputs += 1
        now_s = time.process_time()
        if self._inputs <= 0:
            self._began_s = now_s
            return
        spent_s = now_s - self._began_s
        if spent_s >= self._seconds or now_s > self._told_s + 1:
            self._told_s = now_s
            print(json.dumps({"inputs": self._inputs, "seconds": spent_s}), flush=True)
        if spent_s >= self._seconds:
            os._exit(0)  # libFuzzer has no other way to stop, and has already saved its corpus.

    def _fault_within_caps(self, data: bytes) -> str:
        """Python sees the timer only between its steps. Within one, the system's limit ends it."""
        hard = resource.getrlimit(resource.RLIMIT_CPU)[1]
        resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 2 * MOST_S, hard))
        signal.setitimer(signal.ITIMER_PROF, MOST_S)
        try:
            return self._parser.fault(data)
        except _TooSlow:
            return f"over {MOST_S} s"
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)


def _fuzz(name: str, folder: Path, seconds: float, seed: int) -> None:
    import atheris

    parser = PARSERS[name]
    (corpus := folder / "corpus").mkdir(parents=True, exist_ok=True)
    for number, sound in enumerate(parser.seeds()):
        (corpus / f"seed-{number}").write_bytes(sound)
        parser.fault(sound)  # Some modules are imported only when they are needed.
    _instrument()
    signal.signal(signal.SIGPROF, _too_slow)
    # An input then fails where it asks for too much. libFuzzer looks only once a second, and would
    # blame a later one. Its own limit is for systems that do not keep to this one.
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MB << 20, MOST_MB << 20))
    escaped = ("".join(f"\\x{byte:02x}" for byte in word) for word in AWKWARD)
    (words := folder / "dictionary").write_text("".join(f'"{word}"\n' for word in escaped))
    options = [
        f"-dict={words}",
        f"-artifact_prefix={folder}/",
        f"-seed={seed}",
        f"-rss_limit_mb={2 * MOST_MB}",
        f"-max_len={_LONGEST_INPUT}",
        "-timeout=3600",  # By the wall's clock, so only for a parser that waits without end.
        "-report_slow_units=3600",
        "-reload=0",
    ]
    atheris.Setup([sys.argv[0], str(corpus), *options], _Session(name, folder, seconds).try_input)
    atheris.Fuzz()


def _instrument() -> None:
    """Only our parsers guide the search. Their libraries would slow it and lead it astray."""
    import atheris

    for one in gc.get_objects():
        is_ours = isinstance(one, FunctionType) and str(one.__module__).startswith(_GUIDED_BY)
        if is_ours and "sparlog" in one.__code__.co_filename and "<" not in one.__qualname__:
            # To follow a comparison, atheris 3.0 keeps its result for good. Arrays would pile up.
            follows_comparisons = "np" not in one.__globals__
            one.__code__ = atheris.patch_code(one.__code__, follows_comparisons, True)


def main(name: str, place: str, seconds: str = "60", seed: str = "1") -> None:
    if Path(place).is_file():
        PARSERS[name].parse(Path(place).read_bytes())
    else:
        _fuzz(name, Path(place), float(seconds), int(seed))


if __name__ == "__main__":
    main(*sys.argv[1:])
