"""The outcome of one test of a fit."""

from dataclasses import dataclass

import numpy as np

from seisrate.messages import Message

SIGNIFICANCE = 0.01
"""A test warns if its p-value is below this."""


@dataclass(frozen=True)
class Check:
    """One row of the table `diagnostics`. A test that could not be made has no statistic and no p-value."""

    kind: str
    detail: str
    """What was found, in words. It is also the text of the warning."""
    statistic: float = np.nan
    p_value: float = np.nan
    is_warning: bool = False

    @property
    def message(self) -> Message:
        """What was found, as a warning or a note."""
        return Message(self.kind, self.detail)
