"""Putting the 『日本歴史地名大系』 data set in the cache, from its publisher or from a file."""

from contextlib import suppress
from pathlib import Path

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.records.download import NotFoundError, download
from felt_inverse.records.places.index import CachedGazetteer, cached_gazetteer, write_index
from felt_inverse.records.places.nrct import Entries, parse_nrct
from felt_inverse.records.tables.limits import read_bytes

NRCT_PAGE = "https://geoshape.ex.nii.ac.jp/nrct/"
NRCT_URL = NRCT_PAGE + "dataset/nrct-20250719.csv"


def fetch_gazetteer(
    file: PathLike | None = None,
    *,
    url: str | None = None,
    refresh: bool = False,
    encoding: str | None = None,
    timeout_s: float = 30.0,
    retries: int = 3,
) -> CachedGazetteer:
    """Put some 80,000 old villages and streets in the cache, where every later search finds them.

    The table may have up to 50 MB. It replaces the cached one only once it has been read through.

    Parameters
    ----------
    file : path, optional
        A copy that you have, in place of a download. It may be packed by gzip.
    url : str, optional
        Another edition or a mirror, in place of the edition of 2025-07-19.
    refresh : bool
        Download it although it is in the cache.
    encoding : str, optional
        The table's code page, if it is misjudged.
    timeout_s : float
        How long the server may be silent.
    retries : int
        Further tries after a failure.

    Returns
    -------
    CachedGazetteer
        Where it is, and how many places it has.

    References
    ----------
    『日本歴史地名大系』地名項目データセット (CODH), doi:10.20676/00000448, CC BY 4.0.

    Examples
    --------
    >>> fetch_gazetteer("no-such-file.csv")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    felt_inverse.errors.FileError: no-such-file.csv: cannot be read ...
    """
    if file is not None:
        name = Path(file).name
        return write_index(parse_nrct(read_bytes(file), name, encoding), name)
    address = url or NRCT_URL
    with suppress(InputError):  # a damaged cache is replaced
        if not refresh and (kept := cached_gazetteer()) and kept.source == address:
            return kept
    read: list[Entries] = []
    name = address.rpartition("/")[2]
    try:
        download(
            address,
            lambda content: read.append(parse_nrct(content, name, encoding)),
            timeout_s=timeout_s,
            retries=retries,
        )
    except NotFoundError as error:
        remedy = tr(" Look for a newer edition at {page}, and give it with --url.", page=NRCT_PAGE)
        raise InputError(str(error) + remedy) from error
    return write_index(read[-1], address)
