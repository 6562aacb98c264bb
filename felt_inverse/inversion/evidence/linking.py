"""Deciding which mentions, at different sites, are of the same shock."""

import numpy as np

from felt_inverse.arrays import Floats, Ints, Texts

_SLACK_DAYS = 0.01 / 86400


def link(site: Ints, start_day: Floats, end_day: Floats, shock: Texts, strength: Floats) -> Ints:
    """A shock number for each mention.

    Mentions with a ``shock`` label keep it. Any other joins the shock whose time it overlaps and
    which its site has not yet reported; where several would do, the most widely felt. Sharper times
    go first, and then stronger shaking, so that strong is paired with strong.

    >>> time = np.array([0.0, 0.5, 0.6, 3.0])
    >>> link(np.array([0, 1, 1, 0]), time, time + 1, np.array([""] * 4), np.zeros(4))
    array([0, 0, 1, 2])
    """
    number = np.zeros(len(site), dtype=np.intp)
    labelled = shock != ""
    labels = dict.fromkeys(shock[labelled])
    numbers = {label: index for index, label in enumerate(labels)}
    number[labelled] = [numbers[label] for label in shock[labelled]]
    if labelled.all():
        return number

    total = len(labels)
    start, end = np.full(len(site), np.inf), np.full(len(site), -np.inf)
    np.minimum.at(start, number[labelled], start_day[labelled])
    np.maximum.at(end, number[labelled], end_day[labelled])
    felt_at: list[set[int]] = [set() for _ in site]
    for mention in np.flatnonzero(labelled):
        felt_at[number[mention]].add(site[mention])
    width = np.round(end_day - start_day, 6)
    order = np.lexsort((start_day, -strength, width))
    for mention in order[~labelled[order]]:
        first, last = (
            start_day[mention],
            max(end_day[mention], start_day[mention] + 3 * _SLACK_DAYS),
        )
        overlap = (start[:total] < last - _SLACK_DAYS) & (end[:total] > first + _SLACK_DAYS)
        free = [int(each) for each in np.flatnonzero(overlap) if site[mention] not in felt_at[each]]
        if free:
            chosen = max(free, key=lambda each: len(felt_at[each]))
            start[chosen], end[chosen] = max(start[chosen], first), min(end[chosen], last)
        else:
            chosen, total = total, total + 1
            start[chosen], end[chosen] = first, last
        number[mention] = chosen
        felt_at[chosen].add(site[mention])
    return number
