"""Running a solver so that Ctrl-C, callbacks and the progress bar work.

Python sees Ctrl-C only while its main thread runs Python code. So that thread leaves the solving to another, which
costs about 0.1 ms. A small problem is solved in place instead, and the library polls Python if it turns out slow.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Generator

from .._outcome import Progress
from .bar import Bar
from .native import Cancel, Fields, Hooks, Poll, as_poll, read_progress

POLL = 0.1  # seconds between looks at the clock
PATIENCE = 0.5  # seconds for which Ctrl-C waits for a run to end

Solver = Callable[[Hooks], Fields]


class _Listener:
    """Answers the library's polls. Making one costs 3% of a small call, so one that was never polled serves again."""

    def __init__(self) -> None:
        self.make_bar: Callable[[], Bar | None]
        self.polled = False
        self.errors: list[BaseException] = []
        self.answers = self._answer()
        next(self.answers)
        self.hooks = Hooks(poll=as_poll(self.answers.send))

    def _answer(self) -> Generator[bool, Poll, None]:
        """Yields whether to stop.

        A waiting signal raises at the first line of Python that runs, and ctypes would print the error and carry on.
        Unlike a function, a generator can begin that line within a try.
        """
        bar = None
        try:
            latest = yield False
            self.polled = True
            bar = self.make_bar()
            while True:
                if bar:
                    progress = read_progress(latest)
                    bar.latest = progress if progress.seconds else None
                    bar.show()
                latest = yield False
        except GeneratorExit:
            raise
        except BaseException as error:
            self.polled = True
            self.errors.append(error)
            yield True
        finally:
            if bar:
                bar.close()


_idle_listeners: list[_Listener] = []  # only the main thread touches it


def run_in_place(solver: Solver, make_bar: Callable[[], Bar | None]) -> Fields:
    if threading.current_thread() is not threading.main_thread():  # no signal comes here
        return solver(Hooks())
    listener = _idle_listeners.pop() if _idle_listeners else _Listener()
    listener.make_bar = make_bar
    try:
        fields = solver(listener.hooks)
    finally:
        if listener.polled:
            listener.answers.close()
        else:
            _idle_listeners.append(listener)
    if listener.errors:
        raise listener.errors.pop()
    return fields


def run_on_thread(solver: Solver, bar: Bar | None, callback: Callable[[Progress], object] | None) -> Fields:
    cancel, done = Cancel(), threading.Event()
    results: list[Fields] = []
    errors: list[BaseException] = []

    def report(progress: Progress) -> bool:
        try:
            if bar:
                bar.latest = progress
            return bool(callback and callback(progress))
        except BaseException as error:  # ctypes would print it and carry on
            errors.append(error)
            return True

    def work() -> None:
        try:
            results.append(solver(Hooks(cancel=cancel, report=report if bar or callback else None)))
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    try:
        threading.Thread(target=work, name="hitsub", daemon=True).start()
        while not done.wait(POLL):
            if bar:
                bar.show()
    except BaseException:
        cancel.request()
        done.wait(PATIENCE)  # the thread owns all that it uses, so it may also end later
        raise
    finally:
        if bar:
            bar.close()
    if errors:
        raise errors.pop(0)
    return results.pop()
