"""The bulletin's shocks joined to a table of Global CMT solutions.

The table has time (UTC), latitude, longitude, mw, and strike1, dip1 and rake1 for the shallower
nodal plane.
"""

import pandas as pd

from felt_inverse.geo import distance_km

JST = pd.Timedelta(hours=9)


def with_tensors(quakes, path):
    """The shocks within 15 s and 100 km of a solution, with its columns as ``cmt_*``."""
    tensors = pd.read_csv(path)
    utc = pd.to_datetime(tensors.time, format="ISO8601").dt.tz_localize(None)
    tensors = tensors.assign(time=(utc + JST).astype(quakes.time.dtype)).add_prefix("cmt_")
    found = pd.merge_asof(
        quakes.reset_index(names="row").sort_values("time"),
        tensors.sort_values("cmt_time"),
        left_on="time",
        right_on="cmt_time",
        direction="nearest",
        tolerance=pd.Timedelta(seconds=15),
    ).dropna(subset="cmt_mw")
    km = distance_km(found.latitude, found.longitude, found.cmt_latitude, found.cmt_longitude)
    largest_first = found[km <= 100].sort_values("magnitude", ascending=False, kind="stable")
    return largest_first.drop_duplicates("cmt_time").set_index("row").sort_index()
