"""Statistics and amounts in plain words, in the current language."""

import re

from schemas.amounts import Scale, amount, capital, scale
from schemas.language import number, tr

__all__ = ["Scale", "amount", "capital", "scale", "statistic"]


def statistic(name: str) -> str:
    """A statistic's name in words, such as 'percentile 95'; empty for a plain value."""
    if name in ("", "value"):
        return ""
    if name in ("mean", "p50"):
        return tr("mean") if name == "mean" else tr("median")
    if match := re.fullmatch(r"p(\d+)", name):
        return tr("percentile {rank}", rank=int(match[1]))
    if match := re.fullmatch(r"es(\d+)", name):
        return tr("mean of the worst {share:.0%}", share=1 - int(match[1]) / 100)
    if match := re.fullmatch(r"prob_(above|below)_(-?[\d.]+)(%?)", name):
        decimals = len(match[2].partition(".")[2])
        level = number(float(match[2]) / (100 if match[3] else 1), f",.{decimals}{match[3] or 'f'}")
        if match[1] == "above":
            return tr("chance of being above {level}", level=level)
        return tr("chance of being below {level}", level=level)
    return name.replace("_", " ")
