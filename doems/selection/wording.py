"""Figures and settings as a reader wants them."""

from collections.abc import Mapping
from math import floor, log10


def figure_text(value: float, precision: float) -> str:
    """With the digits that show two of its precision, such as the width of its interval.

    >>> figure_text(93.4567, 12), figure_text(-0.012345, 0.002), figure_text(1.23e-9, 1e-10)
    ('93', '−0.0123', '1.23e−09')
    """
    size = max(abs(value), precision)
    if not size:
        return "0"
    last = floor(log10(max(precision, size * 1e-5))) - 1
    if not 1e-5 <= size < 1e9:
        return f"{value:.{max(floor(log10(size)) - last, 0)}e}".replace("-", "−")
    return f"{round(value, -last) + 0.0:,.{max(-last, 0)}f}".replace("-", "−")


def interval_text(value: float, low: float, high: float) -> str:
    """
    >>> interval_text(9.7512, 8.61, 10.89)
    '9.8 (8.6 to 10.9)'
    """
    middle, start, end = (figure_text(figure, high - low) for figure in (value, low, high))
    return f"{middle} ({start} to {end})"


def setting_text(setting: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {level}" for name, level in setting.items())
