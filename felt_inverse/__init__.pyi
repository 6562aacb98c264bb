# The public names. __init__.py reads this list, and imports each when it is first used.

from .api import Result as Result, load as load, locate as locate
from .demos import demo as demo, demo_counts as demo_counts
from .errors import FeltWarning as FeltWarning, InputError as InputError, Problem as Problem
from .forward.collapse import collapse_percent as collapse_percent
from .forward.fault_files import get_fault as get_fault
from .forward.faults import Fault as Fault, Rectangle as Rectangle
from .forward.omori import Omori as Omori
from .forward.rates import expected_counts as expected_counts
from .forward.scenarios import (
    Aftershocks as Aftershocks,
    Background as Background,
    Quiescence as Quiescence,
    Swarm as Swarm,
)
from .forward.seismicity import Catalogue as Catalogue
from .forward.source import Source as Source
from .geo import Plane as Plane
from .inversion.result import (
    Comparison as Comparison,
    Convergence as Convergence,
    Interval as Interval,
    Reference as Reference,
    Solution as Solution,
)
from .inversion.surface import Field as Field, Surface as Surface
from .locale.messages import Notice as Notice
from .magnitudes.best_fit import Fit as Fit
from .magnitudes.estimate import Magnitudes as Magnitudes, estimate_magnitude as estimate_magnitude
from .magnitudes.ishii import Ring as Ring
from .magnitudes.isoseismal import (
    Isoseismal as Isoseismal,
    isoseismal_magnitudes as isoseismal_magnitudes,
)
from .output.figures.basemap import Frame as Frame
from .output.figures.charts import (
    plot_chain as plot_chain,
    plot_fit as plot_fit,
    plot_influence as plot_influence,
    plot_parameter as plot_parameter,
)
from .output.figures.maps import plot_map as plot_map
from .output.figures.options import FigureOptions as FigureOptions
from .output.figures.studies.activity import (
    plot_decay as plot_decay,
    plot_rates as plot_rates,
    plot_track as plot_track,
)
from .output.figures.studies.damage import plot_damage as plot_damage
from .output.figures.studies.planning import (
    plot_locatability as plot_locatability,
    plot_town_ranking as plot_town_ranking,
)
from .output.figures.studies.thinning import plot_thinning as plot_thinning
from .output.figures.style import save_figure as save_figure
from .output.folders.activity import save_activity as save_activity
from .output.folders.damage import save_damage as save_damage
from .output.folders.planning import (
    save_locatability as save_locatability,
    save_town_ranking as save_town_ranking,
)
from .output.folders.thinning import (
    save_comparison as save_comparison,
    save_thinning as save_thinning,
)
from .output.folders.validation import (
    plot_residuals as plot_residuals,
    plot_station_counts as plot_station_counts,
    save_validation as save_validation,
)
from .output.text.paper import methods_paragraph as methods_paragraph
from .plates import Plates as Plates, get_plates as get_plates
from .plates.sheet import Sheet as Sheet
from .project.applying import Outcome as Outcome
from .project.corrections import Correction as Correction
from .project.folder import Project as Project
from .project.passages import Passage as Passage
from .project.reading import ProjectReading as ProjectReading
from .project.running import ProjectRun as ProjectRun, run_project as run_project
from .project.settings import (
    DiarySource as DiarySource,
    Settings as Settings,
    TableSource as TableSource,
)
from .project.starting import init_project as init_project
from .records.calendar.dates import convert_date as convert_date
from .records.calendar.moment import Moment as Moment
from .records.diary.reader import Diary as Diary, read_diary as read_diary
from .records.jma.bulletin import Bulletin as Bulletin, read_bulletin as read_bulletin
from .records.jma.fetch import Fetched as Fetched, fetch_bulletin as fetch_bulletin
from .records.jma.stations import read_stations as read_stations
from .records.jma.window import FeltTables as FeltTables, felt_tables as felt_tables
from .records.observations.arrays import (
    Counts as Counts,
    Intensities as Intensities,
    Reports as Reports,
    Sites as Sites,
)
from .records.observations.counts import counts_frame as counts_frame, read_counts as read_counts
from .records.observations.intensities import read_intensities as read_intensities
from .records.observations.preview import Preview as Preview
from .records.observations.reports import read_reports as read_reports
from .records.observations.sites import read_sites as read_sites
from .records.places.fetch import fetch_gazetteer as fetch_gazetteer
from .records.places.gazetteer import Gazetteer as Gazetteer, find_place as find_place
from .records.places.index import CachedGazetteer as CachedGazetteer
from .records.places.place import Place as Place, PlaceSearch as PlaceSearch
from .records.tables.origin import (
    ColumnUse as ColumnUse,
    Origin as Origin,
    tables_read as tables_read,
)
from .records.tables.write import write_table as write_table
from .records.tally.counting import Tally as Tally, tally as tally
from .relations.base import Relation as Relation
from .relations.fitted import FittedRelation as FittedRelation
from .relations.predict import Prediction as Prediction, predict as predict
from .relations.registry import (
    all_relations as all_relations,
    get_relation as get_relation,
    relation_for_setting as relation_for_setting,
)
from .studies.activity import analyse_activity as analyse_activity
from .studies.activity.changes import Blocks as Blocks, Episode as Episode
from .studies.activity.day_night import DayNight as DayNight
from .studies.activity.decay import Curve as Curve, Decay as Decay
from .studies.activity.findings import Shift as Shift
from .studies.activity.history import History as History
from .studies.activity.reading import Records as Records
from .studies.activity.result import Activity as Activity
from .studies.activity.series import Series as Series
from .studies.calibration.fit import Calibration as Calibration, calibrate as calibrate
from .studies.damage.estimate import (
    BestSource as BestSource,
    DamageEstimate as DamageEstimate,
    DamageSettings as DamageSettings,
)
from .studies.damage.study import estimate_damage as estimate_damage
from .studies.planning import map_locatability as map_locatability, rank_towns as rank_towns
from .studies.planning.locatability import Locatability as Locatability
from .studies.planning.towns import TownRanking as TownRanking
from .studies.runner import Runner as Runner
from .studies.simulation import simulate as simulate, simulate_parts as simulate_parts
from .studies.simulation.records import Simulation as Simulation
from .studies.thinning import thin as thin
from .studies.thinning.ishibe import (
    ComparedSequence as ComparedSequence,
    MethodComparison as MethodComparison,
    compare_methods as compare_methods,
)
from .studies.thinning.result import ThinningStudy as ThinningStudy
from .studies.validation.study import (
    Validation as Validation,
    rank_relations as rank_relations,
    validate as validate,
)
from .version import __version__ as __version__
