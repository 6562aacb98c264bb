"""The columns of collapsed houses, as numbers or as ratios."""

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.locale import tr
from felt_inverse.records.observations.sites import house_column
from felt_inverse.records.tables.table import Table

DAMAGE_COLUMNS = {
    "collapsed": (
        *("collapsed_houses", "houses_collapsed", "destroyed", "全壊", "全壊戸数", "全壊数"),
        *("全潰", "全潰戸数", "全潰数", "潰家", "潰家数", "倒壊", "倒壊戸数"),
    ),
    "half_collapsed": (
        *("half_collapsed_houses", "半壊", "半壊戸数", "半壊数", "半潰", "半潰戸数", "半潰数"),
    ),
    "collapsed_ratio": (
        *("collapse_ratio", "collapse_rate", "collapse_percent", "collapsed_percent"),
        *("collapse %", "collapsed %", "destroyed %", "全潰率", "全壊率", "倒壊率", "倒潰率"),
        *("潰家率", "住家全潰率", "住家全壊率", "家屋全潰率", "家屋全壊率", "家屋倒壊率"),
        *("全潰%", "全壊%", "倒壊%"),
    ),
    "half_collapsed_ratio": (
        *("half_collapse_ratio", "half_collapse_rate", "half_collapsed_percent"),
        *("half_collapsed %", "半潰率", "半壊率", "半潰%", "半壊%"),
    ),
}
_KINDS = ("collapsed", "half_collapsed")


def damage_columns(table: Table, houses: Floats, *, needed: bool) -> tuple[Floats, Floats]:
    """The collapsed and half-collapsed houses. ``needed``: nothing else is there."""
    for kind in (kind for kind in _KINDS if kind in table):
        table.ignore(f"{kind}_ratio", tr("the number of houses is given"))
    ratios = table.fractions([f"{kind}_ratio" for kind in _KINDS])
    collapsed, half = (
        house_column(table, kind) if kind in table else np.rint(ratio * houses)
        for kind, ratio in zip(_KINDS, ratios, strict=True)
    )
    # Rounding both up may make one house too many.
    half = np.where(ratios[0] + ratios[1] <= 1 + 1e-9, np.minimum(half, houses - collapsed), half)
    damaged = np.nan_to_num(collapsed) + np.nan_to_num(half)
    for index in np.flatnonzero(damaged > houses):
        is_whole = collapsed[index] > houses[index]
        cause = tr(
            "there are more collapsed houses ({number:.0f}) than houses ({houses:.0f})."
            if is_whole
            else "there are more collapsed and half-collapsed houses ({number:.0f}) than houses "
            "({houses:.0f}).",
            number=collapsed[index] if is_whole else damaged[index],
            houses=houses[index],
        )
        table.problem(int(index), "collapsed" if "collapsed" in table else "collapsed_ratio", cause)
    if needed and np.isnan(houses).all():
        cause = tr(
            "needs a column 'houses' (戸数) beside the collapsed houses or their ratio: the size "
            "of a village says how far its ratio can be trusted."
        )
        table.problem(None, None, cause)
    table.notice(
        np.flatnonzero((np.isfinite(collapsed) | np.isfinite(ratios[0])) & np.isnan(houses)),
        tr("damage without the number of houses is not used."),
    )
    return collapsed, half
