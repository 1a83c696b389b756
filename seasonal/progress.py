"""Progress and cancellation of long work."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from seasonal.errors import Cancelled
from seasonal.messages import Text


@dataclass(frozen=True)
class Progress:
    """Tells `report(fraction, message)` how far the work is, and stops it once `cancelled()` is true.

    Both functions may be called from any thread.
    """

    report: Callable[[float, str], None] | None = None
    cancelled: Callable[[], bool] | None = None
    _span: tuple[float, float] = (0.0, 1.0)

    def check(self) -> None:
        """Raise `Cancelled` if the user has asked to stop."""
        if self.cancelled is not None and self.cancelled():
            raise Cancelled(Text("Cancelled."), code="cancelled")

    def step(self, fraction: float, message: str) -> None:
        self.check()
        if self.report is not None:
            self.report(self._overall(fraction), message)

    def part(self, start: float, stop: float) -> "Progress":
        """The progress of a piece of work that takes this share of the whole."""
        return replace(self, _span=(self._overall(start), self._overall(stop)))

    def _overall(self, fraction: float) -> float:
        return self._span[0] + fraction * (self._span[1] - self._span[0])


SILENT = Progress()
