"""Score forecasts that were made elsewhere, or issued earlier, against observations."""

from seasonal.verifier.options import VerifyOptions
from seasonal.verifier.result import Verification, Verified
from seasonal.verifier.scoring import verify

__all__ = ["Verification", "Verified", "VerifyOptions", "verify"]
