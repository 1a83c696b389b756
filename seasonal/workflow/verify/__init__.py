"""Score forecasts that were made elsewhere, or issued earlier, against observations."""

from seasonal.workflow.verify.outcome import Verification, Verified
from seasonal.workflow.verify.request import Request
from seasonal.workflow.verify.scoring import verify

__all__ = ["Request", "Verification", "Verified", "verify"]
