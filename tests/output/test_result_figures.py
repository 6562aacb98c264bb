import io
import itertools
import math
from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pytest
import shapely
from hypothesis import given, strategies as st
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.transforms import Bbox

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.geo import distance_km
from felt_inverse.output.figures import charts, coast, scene, style
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.figures.labels import Labels
from felt_inverse.output.figures.maps import plot_map
from felt_inverse.output.text.words import columns, rounded, shortened, speaker

pytestmark = pytest.mark.filterwarnings("error:Glyph")


@pytest.fixture(scope="module")
def drawn(awkward):
    ax = awkward.plot(language="ja")
    ax.figure.canvas.draw()
    return ax


def labels_of(ax):
    every = (each for each in ax.artists if isinstance(each, Labels))
    return [text for labels in every for text in labels.texts if text.get_visible()]


def km_across(ax, left, right):
    """The true length of a stretch of the axis, at its middle latitude."""
    (west, latitude), (east, _) = ax.transLimits.inverted().transform([(left, 0.5), (right, 0.5)])
    return float(distance_km(latitude, west, latitude, east))


def test_a_map_across_180_degrees_is_in_one_piece_and_names_every_site(drawn, awkward):
    west, east = drawn.get_xlim()
    assert west < 180 < east < west + 8
    shown = " ".join(text.get_text() for text in labels_of(drawn))
    assert all(name in shown for name in [*awkward.sites["name"], "(9–12)", "(≥5)", "<i>Near"])
    assert drawn.get_title("left") == "</title>$t$"


def test_the_scale_bar_and_a_measured_source_are_to_scale(drawn, awkward):
    assert not any(isinstance(patch, Rectangle) for patch in drawn.patches)
    length = replace(awkward.parameters["length_km"], low=20.0, high=30.0)
    awkward = replace(awkward, parameters=awkward.parameters | {"length_km": length})
    drawn = plot_map(awkward)
    (bar,) = (line for line in drawn.lines if line.get_transform() == drawn.transAxes)
    (stated,) = (text.get_text() for text in drawn.texts if text.get_text().endswith(" km"))
    ends = bar.get_xdata()[0], bar.get_xdata()[-1]
    assert km_across(drawn, *ends) == pytest.approx(float(stated.split()[0]), rel=0.01)
    _card, source = (patch for patch in drawn.patches if isinstance(patch, Rectangle))
    length = km_across(drawn, source.get_x(), source.get_x() + source.get_width())
    assert length == pytest.approx(awkward.source.length_km, rel=0.01)


def test_the_legend_keeps_centre_and_size_apart_and_fits_the_figure(drawn):
    texts = [text.get_text() for text in drawn.get_legend().get_texts()]
    centre, size = texts.index("震源域の中心"), texts.index("震源域に含まれる確率")
    assert [text[:4] for text in texts[centre + 2 : size] if text] == ["50 %", "90 %"]
    assert "比較地点" in texts
    box = drawn.get_legend().get_window_extent()
    assert drawn.figure.bbox.contains(*box.min) and drawn.figure.bbox.contains(*box.max)


def test_the_source_region_has_a_line_for_each_chance_that_is_reached(awkward):
    def outlines(result):
        patches = plot_map(result, Figure().add_subplot(), legend=False, names=False).patches
        blue = mpl.colors.to_rgba(scene.SOURCE_COLOUR)
        return sum(isinstance(p, PathPatch) and p.get_edgecolor() == blue for p in patches)

    sure = awkward.draws.assign(latitude=-17.0, longitude=180.0, length_km=40.0, width_km=30.0)
    tiny = awkward.draws.assign(length_km=1.0, width_km=0.5)
    assert [outlines(replace(awkward, draws=draws)) for draws in (sure, tiny)] == [4, 0]


def test_the_shading_is_the_probability_the_right_way_up(gaussian):
    result, frame = gaussian(35.0, 136.0), Frame(135.0, 34.5, 138.0, 36.5)
    values = scene.shading(result, frame, speaker("en")).values
    row, column = np.unravel_index(values.argmax(), values.shape)
    assert (row / len(values), column / len(values)) == pytest.approx((0.75, 1 / 3), abs=0.01)
    assert values.max() == pytest.approx(100 * 100 / (2 * math.pi * 300), rel=0.02)


def test_a_circles_area_follows_its_count_and_a_zero_is_empty(awkward):
    marks = scene.site_marks(awkward.sites)[0].set_index("observed")
    assert (marks.radius_pt["40"] / marks.radius_pt["9–12"]) ** 2 == pytest.approx(40 / 10.5)
    assert marks.colour["0"] == "#FFFFFF" != marks.colour["2"]


@pytest.mark.parametrize("inches", [3, 6])
def test_crowded_names_never_overlap_or_leave_the_map(inches):
    ax = style.new_figure(inches, inches).add_subplot()
    points = np.random.default_rng(inches).normal(0.5, 0.15, (40, 2))
    with style.figure_style():
        Labels(ax, [f"長岡市{n}" for n in range(40)], points, np.full(40, 3.0))
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in labels_of(ax)]
    assert len(boxes) >= 20
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert Bbox.union([ax.bbox, *boxes]).bounds == pytest.approx(ax.bbox.bounds)


@pytest.mark.parametrize("draw", [plot_map, charts.plot_fit, charts.plot_influence])
def test_japanese_and_dollars_print_on_an_axis_of_the_users_own(awkward, draw):
    """A missing glyph warns, which is an error here, and the name is not valid mathtext."""
    name = r"髙田 $\frac$"
    result = replace(awkward, title=name, sites=awkward.sites.assign(name=name))
    ax = draw(result, Figure().add_subplot(), "ja")
    ax.figure.savefig(io.BytesIO(), dpi=30)
    assert "IPAexGothic" in ax.xaxis.label.get_fontfamily()


def test_the_fit_chart_holds_each_observation_and_its_band(awkward):
    ax = charts.plot_fit(awkward, Figure().add_subplot())
    lines, sites = {line.get_label(): line for line in ax.lines}, awkward.sites
    assert sorted(lines["Observed"].get_ydata()) == [0, 2, 7, 10.5, 40]
    bound = sites[sites.observed_high.isna()]
    assert lines["At least"].get_xydata().tolist() == [[bound.distance_km.item(), 5]]
    band = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert set(band) == {*sites.predicted_low, *sites.predicted_high}


def test_the_influence_chart_starts_with_the_weightiest_site(awkward):
    ax, sites = charts.plot_influence(awkward), awkward.sites
    top = sites.loc[sites.influence_km.idxmax()]
    assert ax.patches[0].get_width() == top.influence_km
    assert ax.get_yticklabels()[0].get_text() == shortened(top["name"], 23)


def test_a_histogram_of_longitude_stays_whole_across_180_degrees(awkward):
    assert np.ptp(awkward.draws.longitude) > 300
    assert np.ptp(charts.plot_parameter(awkward, "longitude").get_xlim()) < 15


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda r: plot_map(r, language="fr"), "neither 'en' nor 'ja'"),
        (lambda r: charts.plot_fit(r, kind="damage"), "no 'damage'. Use counts"),
        (lambda r: charts.plot_parameter(r, "magnitude"), "no 'magnitude'"),
        (charts.plot_chain, "no MCMC chain"),
    ],
)
def test_what_cannot_be_drawn_is_explained(awkward, draw, cause):
    with pytest.raises(InputError, match=cause):
        draw(awkward)


def test_figures_repeat_to_the_byte_and_leave_matplotlib_as_it_was(awkward, tmp_path):
    before = dict(mpl.rcParams)
    first, second = (
        style.save_figure(
            charts.plot_influence(awkward).figure, tmp_path / n, ["png", "pdf", "svg"]
        )
        for n in "ab"
    )
    assert [path.read_bytes()[:4] for path in first] == [b"\x89PNG", b"%PDF", b"<?xm"]
    assert [path.read_bytes() for path in first] == [path.read_bytes() for path in second]
    assert dict(mpl.rcParams) == before


def test_a_result_shows_itself_in_a_notebook(awkward):
    html = replace(awkward, sites=awkward.sites.assign(name="<script>"))._repr_html_()
    assert "data:image/png;base64,iVBOR" in html and "With 90 % probability" in html
    assert "&lt;script&gt;" in html and "<script" not in html
    assert style.new_figure(1, 1)._repr_png_().startswith(b"\x89PNG")


def test_the_answer_gives_the_numbers_of_a_known_surface(gaussian):
    result = gaussian(35.0, 136.0)
    sites = result.sites.assign(latitude=34.5, longitude=136.0, name="Nabari")
    text = replace(
        result, sites=sites, reference=replace(result.reference, latitude=36, longitude=136)
    )
    # The 90 % ellipse has an area of 4.605 pi sd sd, and reaches 2.146 of the longer sd.
    for part in ("55 km north of Nabari", "4,300 km²", "up to 64 km", "111 km away, outside"):
        assert part in text.describe()
    assert "北緯 35.00°、東経 136.00°（Nabariの北 55 km）" in text.describe("ja")


def test_a_point_source_method_claims_no_probability_and_no_size(ring):
    result = felt_inverse.locate(ring(35, 136, count=[40, 9, 2, 5, 2, 7]), method="residual")
    assert "gives no probabilities" in result.describe()
    assert "How large" not in result.describe()
    texts = " ".join(text.get_text() for text in result.plot().get_legend().get_texts())
    assert "90 % of resamples" in texts and "How large" not in texts
    assert list(charts.result_charts(result)) == ["fit-counts", "parameters"]


def test_silence_is_not_presented_as_a_location(awkward):
    silent = replace(awkward, sites=awkward.sites.assign(observed_low=0.0, observed_high=0.0))
    assert "Where: Not known" in silent.describe()
    assert "not a location" in silent.plot().get_title("left")


def test_the_coast_joins_across_180_degrees():
    """Taveuni, in Fiji, lies on the meridian."""
    land = coast.land(179.0, -18.0, 181.0, -16.0)
    assert land.contains(shapely.LineString([(179.98, -16.85), (180.02, -16.85)]))
    assert not land.contains(shapely.Point(180.5, -17.0))


@given(
    st.lists(st.tuples(st.floats(-80, 80), st.floats(-20, 20)), min_size=1), st.floats(-180, 180)
)
def test_a_frame_holds_its_points_anywhere(points, middle):
    latitude, longitude = np.array(points).T
    frame = Frame.around(latitude, (longitude + middle + 180) % 360 - 180)
    x = frame.x(longitude + middle)
    assert frame.west <= x.min() <= x.max() <= frame.east
    assert frame.south <= latitude.min() <= latitude.max() <= frame.north


@given(st.floats(1e-6, 1e9))
def test_a_rounded_number_is_within_five_percent(value):
    assert float(rounded(value).replace(",", "")) == pytest.approx(value, rel=0.05)


@given(st.text(), st.integers(4, 40))
def test_a_shortened_name_is_one_narrow_line(text, most):
    line = shortened(text, most)
    assert line.isprintable() and columns(line) <= most
