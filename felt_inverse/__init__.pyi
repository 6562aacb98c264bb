# The public names. __init__.py reads this list, and imports each when it is first used.

from .api import Result as Result, load as load, locate as locate
from .demos import demo as demo, demo_counts as demo_counts
from .errors import FeltWarning as FeltWarning, InputError as InputError
from .forward.collapse import collapse_percent as collapse_percent
from .forward.fault_files import get_fault as get_fault
from .forward.faults import Fault as Fault, Rectangle as Rectangle
from .forward.rates import expected_counts as expected_counts
from .forward.scenarios import (
    Aftershocks as Aftershocks,
    Background as Background,
    Quiescence as Quiescence,
    Swarm as Swarm,
)
from .forward.source import Source as Source
from .magnitudes.estimate import estimate_magnitude as estimate_magnitude
from .magnitudes.isoseismal import isoseismal_magnitudes as isoseismal_magnitudes
from .output.figures.activity import (
    plot_decay as plot_decay,
    plot_rates as plot_rates,
    plot_track as plot_track,
)
from .output.figures.charts import (
    plot_chain as plot_chain,
    plot_fit as plot_fit,
    plot_influence as plot_influence,
    plot_parameter as plot_parameter,
)
from .output.figures.damage import plot_damage as plot_damage
from .output.figures.maps import plot_map as plot_map
from .output.figures.thinning import plot_thinning as plot_thinning
from .output.folders.activity import save_activity as save_activity
from .output.folders.damage import save_damage as save_damage
from .output.folders.planning import (
    plot_locatability as plot_locatability,
    plot_town_ranking as plot_town_ranking,
    save_locatability as save_locatability,
    save_town_ranking as save_town_ranking,
)
from .output.folders.thinning import save_thinning as save_thinning
from .output.folders.validation import (
    plot_residuals as plot_residuals,
    plot_station_counts as plot_station_counts,
    save_validation as save_validation,
)
from .plates import Plates as Plates, get_plates as get_plates
from .records.calendar.dates import convert_date as convert_date
from .records.diary.reader import read_diary as read_diary
from .records.jma.bulletin import read_bulletin as read_bulletin
from .records.jma.fetch import fetch_bulletin as fetch_bulletin
from .records.jma.stations import read_stations as read_stations
from .records.jma.window import felt_tables as felt_tables
from .records.observations.counts import counts_frame as counts_frame, read_counts as read_counts
from .records.observations.intensities import read_intensities as read_intensities
from .records.observations.reports import read_reports as read_reports
from .records.observations.sites import read_sites as read_sites
from .records.places.fetch import fetch_gazetteer as fetch_gazetteer
from .records.places.gazetteer import Gazetteer as Gazetteer, find_place as find_place
from .records.places.index import CachedGazetteer as CachedGazetteer
from .records.places.place import Place as Place, PlaceSearch as PlaceSearch
from .records.tables.origin import ColumnUse as ColumnUse, tables_read as tables_read
from .records.tables.write import write_table as write_table
from .records.tally.counting import Tally as Tally, tally as tally
from .relations.base import Relation as Relation
from .relations.predict import predict as predict
from .relations.registry import (
    all_relations as all_relations,
    get_relation as get_relation,
    relation_for_setting as relation_for_setting,
)
from .studies.activity import analyse_activity as analyse_activity
from .studies.calibration.fit import calibrate as calibrate
from .studies.damage.study import estimate_damage as estimate_damage
from .studies.planning import map_locatability as map_locatability, rank_towns as rank_towns
from .studies.runner import Runner as Runner
from .studies.simulation import simulate as simulate, simulate_parts as simulate_parts
from .studies.thinning import thin as thin
from .studies.validation.study import rank_relations as rank_relations, validate as validate
from .version import __version__ as __version__
