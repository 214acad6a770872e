"""Which agencies may take the food of which programs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from foodbank.model.network import Mask


def takes_programs(agencies: pd.DataFrame, programs: Sequence[str]) -> Mask:
    """Return whether each agency may take each program's food. All may take food of none."""
    text_number, texts = pd.factorize(agencies.programs.fillna(""))  # Few texts are distinct.
    listed = [{"", *text.casefold().split("; ")} for text in texts]
    takes = np.array([[name.casefold() in names for name in programs] for names in listed], bool)
    by_agency: Mask = takes.reshape(-1, len(programs))[text_number]
    return by_agency
