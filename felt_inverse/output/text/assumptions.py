"""What a run assumed, how to say otherwise, and whether the answer would move."""

from collections.abc import Iterator, Mapping
from typing import Any

from felt_inverse.inversion.checks.assumptions import AREA_FACTOR, LEAST_SHIFT_KM, MAGNITUDE_SHIFT
from felt_inverse.inversion.result import Solution
from felt_inverse.output.text.words import Say, sentences

_Record = Mapping[str, Any]
_FLAGS = {
    "window_days": "--window-days",
    "scale": "--scale",
    "half_collapsed": "--half-collapsed",
    "relation": "--relation",
    "prior": "--prior",
    "setting": "--setting",
    "magnitude": "--magnitude",
    "depth_km": "--depth",
}
"""Any other assumption is set in the table's column of its name."""


def recorded(result: Solution) -> list[_Record]:
    """The assumptions of a result; none for one saved before they were kept."""
    return list(result.provenance.get("assumptions") or ())


def _topic(name: str, say: Say) -> str:
    return {
        "window_days": say("the counting window"),
        "threshold": say("the least intensity counted"),
        "background": say("unrelated shocks"),
        "scale": say("the intensity scale"),
        "ground_class": say("the villages' ground"),
        "site_term": say("the sites' amplification"),
        "half_collapsed": say("half-collapsed houses"),
        "relation": say("the attenuation relation"),
        "prior": say("the prior on position"),
        "setting": say("the kind of source"),
        "magnitude": say("the magnitude", context="assumption"),
        "depth_km": say("the depth", context="assumption"),
    }.get(name, name)


def _value(name: str, value: Any, say: Say) -> str:
    """A value as people would say it."""
    if value is None:
        return say("left to the data")
    if isinstance(value, str):
        return {
            "ignore": say("not counted", context="assumption"),
            "half": say("counted as half"),
            "seismicity": say("today's seismicity"),
            "mapped": say("that of today's stations nearby"),
            "average": say("average", context="assumption"),
            "flat": say("flat", context="assumption"),
            "crustal": say("crustal", context="assumption"),
            "interface": say("interface", context="assumption"),
            "intraslab": say("intraslab", context="assumption"),
        }.get(value, value)
    return {
        "window_days": say("1 day", context="assumption")
        if value == 1
        else say("{days:g} days", context="duration", days=value),
        "threshold": say("{least:g}", context="intensity", least=value),
        "background": say("{count:g} a site on average", count=value),
        "ground_class": say("class {number:g}", number=value),
        "magnitude": f"M {value:.1f}",
        "depth_km": f"{value:g} km",
    }.get(name, f"{value:g}")


def _set_by(name: str, say: Say) -> str:
    return _FLAGS.get(name) or say("column `{name}`", name=name)


def _effect(trial: _Record, say: Say) -> str:
    parts = [say("the centre moves {km:.0f} km", km=trial["shift_km"])]
    if max(trial["area_ratio"], 1 / max(trial["area_ratio"], 0.01)) > AREA_FACTOR:
        parts.append(say("the 90 % region's area is × {ratio:.2g}", ratio=trial["area_ratio"]))
    if abs(change := trial["magnitude_shift"] or 0.0) > MAGNITUDE_SHIFT:
        parts.append(say("the magnitude changes by {change:+.1f}", change=change))
    return say(", ").join(parts)


def _weighty(result: Solution, *, fixed: bool) -> list[tuple[str, _Record]]:
    """For each that matters, the trial that moves the centre most; the worst first."""
    found = []
    for record in recorded(result):
        trials = [trial for trial in record["trials"] if trial["matters"]]
        if trials and fixed == (record["value"] is not None):
            found.append((record["name"], max(trials, key=lambda trial: trial["shift_km"])))
    return sorted(found, key=lambda each: -each[1]["shift_km"])


def weighty_topics(result: Solution, say: Say) -> list[str]:
    """What the fixed assumptions that matter are about."""
    return [_topic(name, say) for name, _ in _weighty(result, fixed=True)]


def _were_tried(result: Solution) -> bool:
    """The flat prior does not count, since every run tries it."""
    return any(record["trials"] for record in recorded(result) if record["name"] != "prior")


def tried(result: Solution) -> list[_Record]:
    """The trials of the assumptions that were fixed, and not left to the data."""
    fixed = [record for record in recorded(result) if record["value"] is not None]
    return [trial for record in fixed for trial in record["trials"]] if _were_tried(result) else []


def _effects(result: Solution, say: Say, *, fixed: bool) -> list[str]:
    return [
        say(
            "With {topic} taken as {value}, {effect}.",
            topic=_topic(name, say),
            value=_value(name, trial["value"], say),
            effect=_effect(trial, say),
        )
        for name, trial in _weighty(result, fixed=fixed)
    ]


def sensitivity(result: Solution, say: Say) -> str:
    """Whether the answer would move under other values.

    What is left to the data is told apart: the regions allow for it, so it is no fault in them.
    """
    texts = _effects(result, say, fixed=True)
    if texts:
        texts.insert(0, say("The answer depends on what is assumed."))
    elif trials := tried(result):
        steady = say(
            "No other value of what was fixed ({count} tried) moves the centre by more than "
            "{km:.0f} km, which is within its uncertainty.",
            count=len(trials),
            km=max(trial["shift_km"] for trial in trials),
        )
        texts.append(steady)
    elif _were_tried(result) and not _weighty(result, fixed=False):
        texts.append(say("None of the values that were tried matters."))
    if unknown := _effects(result, say, fixed=False):
        texts += [say("The regions allow for what is left to the data, but it is worth giving.")]
        texts += unknown
    could = result.misfit is None and not any(test.called_for for test in result.comparisons)
    if could and not _were_tried(result) and not result.provenance["settings"].get("mcmc"):
        texts.append(say("Add --sensitivity to try other values of each."))
    return sentences(*texts) or say("Other values were not tried.")


def assumption_lines(result: Solution, say: Say) -> Iterator[tuple[str, str]]:
    """Headings and sentences for the answer."""
    if not (records := recorded(result)):
        return
    fixed, left_open = [], []
    for record in records:
        name, value = record["name"], record["value"]
        topic, flag = _topic(name, say), _set_by(name, say)
        if value is None:
            left_open.append(say("{topic} ({flag})", topic=topic, flag=flag))
        else:
            shown = _value(name, value, say)
            fixed.append(say("{topic} = {value} ({flag})", topic=topic, value=shown, flag=flag))
    listed = say("{assumed}.", assumed=say("; ", context="assumption").join(fixed))
    weighed = say("Left to the data: {topics}.", topics=say(", ").join(left_open))
    text = sentences(listed[:1].upper() + listed[1:] if fixed else "", weighed if left_open else "")
    yield say("Assumed", context="assumption"), text
    yield say("If otherwise"), sensitivity(result, say)


def assumption_table(result: Solution, say: Say) -> dict[str, list[str]]:
    """A row for each assumption, with its trials side by side. An empty column is left out."""
    records = recorded(result)

    def of_trials(key: str, form: str) -> list[str]:
        values = ([trial[key] for trial in record["trials"]] for record in records)
        return [", ".join(format(v, form) for v in each if v is not None) for each in values]

    topics = [_topic(record["name"], say) for record in records]
    columns = {
        say("What", context="assumption"): [topic[:1].upper() + topic[1:] for topic in topics],
        say("Assumed", context="assumption"): [
            _value(record["name"], record["value"], say) for record in records
        ],
        say("Set it with"): [_set_by(record["name"], say) for record in records],
        say("Also tried"): [
            say(", ").join(_value(record["name"], t["value"], say) for t in record["trials"])
            for record in records
        ],
        say("Centre moves, km"): of_trials("shift_km", ".0f"),
        say("90 % area, ×"): of_trials("area_ratio", ".1f"),
        say("Magnitude moves"): of_trials("magnitude_shift", "+z.1f"),
        say("Matters", context="assumption"): [
            say("yes", context="assumption")
            if any(trial["matters"] for trial in record["trials"])
            else ""
            for record in records
        ],
    }
    return {header: cells for header, cells in columns.items() if any(cells)}


def what_matters(say: Say) -> str:
    """How the trials are made and judged."""
    return say(
        "Each value is changed alone, on a coarse grid. It matters if the centre moves by more "
        "than {km:g} km and than the radius of the 50 % region, if the 90 % region's area changes "
        "by a factor of {factor:g}, or if the magnitude changes by {change:g}. The regions already "
        "allow for whatever is left to the data.",
        km=LEAST_SHIFT_KM,
        factor=AREA_FACTOR,
        change=MAGNITUDE_SHIFT,
    )
