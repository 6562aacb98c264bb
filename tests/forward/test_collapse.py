"""Ozawa's eq. 6 and Table 2."""

import pytest
from hypothesis import assume, given, strategies as st

from felt_inverse.forward.collapse import collapse_notices, collapse_percent


@pytest.mark.parametrize(
    ("ground_class", "km", "expected"),
    [(4, 0, 84.4), (4, 10, 53.6), (3, 10, 33.4), (2, 3, 51.5), (1, 2, 0)],
)
def test_check_values(ground_class, km, expected):
    assert collapse_percent(6.5, 5, km, ground_class) == pytest.approx(expected, abs=0.05)


@given(
    st.sampled_from([(5.8, 0.20), (6.0, 0.38), (6.6, 0.33), (7.0, 0.28), (7.3, 0.215)]),
    st.floats(0, 13),
    st.integers(1, 4),
    st.floats(0, 100),
)
def test_it_inverts_the_printed_equation(row, depth, ground_class, percent):
    magnitude, factor = row
    on_soft_km = -54.7 + 12.37 * magnitude + factor * depth - (0.25 + 0.015 * depth) * percent
    assume(on_soft_km >= 0)
    km = ((ground_class - 0.5) / 3.5) ** 1.5 * on_soft_km
    assert collapse_percent(magnitude, depth, km, ground_class) == pytest.approx(percent, abs=1e-6)


def test_limits():
    assert collapse_percent(7.5, 0, 0, 4) == 100
    assert collapse_percent(6.1, 24.4, 0, 4) > 40
    assert collapse_percent(6.1, 24.6, 0, 4) == 0


@pytest.mark.parametrize(
    ("magnitude", "depth", "count"), [(5.8, 0, 0), (7.5, 40, 0), (5.7, 5, 1), (8.4, 41, 2)]
)
def test_range(magnitude, depth, count):
    assert len(collapse_notices(magnitude, depth)) == count
