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
        "background": say("{count:g} a site", count=value),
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


def _weighty(result: Solution) -> list[tuple[str, _Record]]:
    """For each assumption that matters, the trial that moves the centre most; the worst first."""
    found = []
    for record in recorded(result):
        if trials := [trial for trial in record["trials"] if trial["matters"]]:
            found.append((record["name"], max(trials, key=lambda trial: trial["shift_km"])))
    return sorted(found, key=lambda each: -each[1]["shift_km"])


def weighty_topics(result: Solution, say: Say) -> list[str]:
    """What the assumptions that matter are about."""
    return [_topic(name, say) for name, _ in _weighty(result)]


def tried(result: Solution) -> list[_Record]:
    """All the trials; none if only the flat prior was tried, as it is in every run."""
    records = [record for record in recorded(result) if record["trials"]]
    if all(record["name"] == "prior" for record in records):
        return []
    return [trial for record in records for trial in record["trials"]]


def sensitivity(result: Solution, say: Say) -> str:
    """Whether the answer would move under other values."""
    moved = [
        say(
            "With {topic} taken as {value}, {effect}.",
            topic=_topic(name, say),
            value=_value(name, trial["value"], say),
            effect=_effect(trial, say),
        )
        for name, trial in _weighty(result)
    ]
    if not (trials := tried(result)):
        could = result.misfit is None and not any(test.called_for for test in result.comparisons)
        if could and not result.provenance.get("settings", {}).get("mcmc"):
            return sentences(*moved, say("Add --sensitivity to try other values of each."))
        return sentences(*moved) or say("Other values were not tried.")
    if moved:
        return sentences(say("The answer depends on what is assumed."), *moved)
    return say(
        "None of {count} other values that were tried moves the centre by more than {km:.0f} km, "
        "which is within its uncertainty.",
        count=len(trials),
        km=max(trial["shift_km"] for trial in trials),
    )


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
