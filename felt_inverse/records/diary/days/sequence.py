"""Choosing the days of a whole text together.

Each date is a heading, which moves the day of writing, or an aside, which only speaks of another
day. A reading of the text scores its dates' layout, the steps between them and their 干支, all in
log odds, which are our own assumptions. The best reading is found by the Viterbi algorithm, and
the share of all readings that agree with each of its days by the forward-backward algorithm.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from felt_inverse.records.calendar.lunisolar import day_sign
from felt_inverse.records.diary.days.expressions import Date
from felt_inverse.records.diary.days.meanings import Days, meanings, month_at, one_day

_BEAM, _MARGIN = 8, 8.0
_UNSETTLED = ("start", "loose", "guess")
_MONTH_DAYS, _MOST_OF_YEAR = 29, 300
_SURELY_HEADING = 4.5
_AFRESH = -2.0
"""For a letter or story that counts from the first day again, and not on from the last."""
_SLIP = -5.5
"""For a plain heading whose number must be a slip of the pen."""


@dataclass(frozen=True, slots=True)
class Step:
    """A date to be read, or without one the start of an extract.

    ``role`` is open, or else aside, dateline, event (a compilation's heading) or set (``@date``).
    ``layout`` is the log odds that an open one is a heading.
    """

    date: Date | None
    role: str = "open"
    layout: float = 0.0
    is_daybook: bool = False
    follows_on: bool = True
    """Whether the date before it is still being spoken of."""
    is_dated: bool = False
    """Whether it is in a letter that has a dateline."""
    leaves_month: bool = False
    """Whether it says 当月 after a date with a month's number."""
    tells: bool = False
    """Whether a word for shaking follows it closely."""


class State(NamedTuple):
    """``today`` is the day of writing, ``focus`` the day last named, ``event`` a compilation's.

    ``known`` says how today is known: start, loose (as given, but other dates have come),
    day, period (a month or a year) or guess.
    """

    today: int
    focus: int
    event: int
    known: str


class Choice(NamedTuple):
    """What a date was taken for. ``role`` is heading, aside or lost."""

    role: str
    days: Days | None
    state: State
    chance: float = 1.0


def _move(step: Step, state: State, days: Days) -> float:
    """The log odds of a heading's distance from the day before it."""
    assert step.date is not None
    written = step.date.written
    distance = 0 if days.first <= state.today < days.end else days.first - state.today
    is_nearer = state.today < state.focus or days.first - state.focus < _MONTH_DAYS / 2
    if not step.is_daybook and state.focus < days.first and is_nearer:
        distance = days.first - state.focus
    # A month or a year is named just when it is needed.
    weight = 0.25 if written.has_year else 0.5 if written.month or written.month_word else 1.3
    if step.role != "open" or state.known in _UNSETTLED:
        return -min(weight, 0.9) * math.log1p(distance if distance > 0 else -3 * distance)
    if distance < 0:
        back = -2.0 if written.year else -3.0 if written.month else -5.5
        return back - 0.4 * math.log(-distance)
    # A text does not pass over a whole month, or most of a year, without naming the new one.
    if distance > (_MONTH_DAYS if weight > 1 else math.inf if written.has_year else _MOST_OF_YEAR):
        return -7.0
    if state.known == "period" and weight > 1 and month_at(days.first) != month_at(state.today):
        return -4.0  # the days under a month's heading are that month's
    if state.known == "period" or days.unit != "day":
        return -min(weight, 0.5) * math.log1p(distance / _MONTH_DAYS)
    return -weight * math.log(distance) if distance else -1.0


def _look(step: Step, state: State, days: Days, focus: int) -> float:
    """The log odds that an aside speaks of these days."""
    assert step.date is not None
    way, ahead = step.date.written.way, days.first - state.today
    from_focus = days.first - focus
    odds = -math.log1p(from_focus if from_focus > 0 else -from_focus * (1 if way < 0 else 2))
    if (lead := step.date.written.lead) is not None and not step.is_dated:
        # 昨廿四日 gives the day of writing, which seldom goes back.
        return -math.log1p(abs(ahead + lead)) - 2.5 * (ahead + lead < 0)
    if way < 0 and state.known != "guess":
        odds = -math.log1p(abs(ahead))
    # A bare number seldom goes back into the month before.
    is_bare = not (way or step.is_dated or step.date.written.month or step.date.written.month_word)
    odds -= 1.5 * (is_bare and days.first < month_at(focus).first_jdn)
    # A text that has called this month by its number would not now call it 当月.
    odds -= 2.5 * (step.leaves_month and month_at(days.first) == month_at(focus))
    if (ahead > 0 and (way < 0 or (step.is_dated and not way))) or (ahead < 0 and way > 0):
        odds -= 1.5 if state.known in _UNSETTLED else 5
    return odds


def _agreement(date: Date, state: State, days: Days) -> float:
    """What the day's 干支, a word such as 昨 and the given start say for a meaning."""
    written, odds = date.written, 0.0
    if written.sign and days.unit == "day":
        odds += 2.0 if day_sign(days.first) == written.sign else -1.0
    if written.day is not None and written.lead is not None:
        odds += 3.0 * (days.first + written.lead == state.today)
    is_opening = state.known == "start" and not written.is_relative
    return odds + 3.0 * (is_opening and days == one_day(state.today))


def _after_aside(step: Step, state: State, days: Days) -> State:
    assert step.date is not None
    written, today, known = step.date.written, state.today, state.known
    known = "loose" if known == "start" and not written.is_relative else known
    if not step.is_dated and not step.is_daybook and not written.is_relative:
        if written.lead is not None:  # 昨廿四日 tells the day of writing
            today, known = days.first + written.lead, "day"
        elif written.way < 0 and days.first >= today:
            is_last_month = written.month_word and days.unit == "day"
            today, known = month_at(days.first).end_jdn if is_last_month else days.end, "guess"
    return State(today, state.focus if days.unit == "year" else days.first, state.event, known)


def _afresh(state: State) -> State:
    return State(state.event, state.event, state.event, "start")


def _choices(step: Step, state: State) -> Iterator[tuple[Choice, float]]:
    """Collections copy many accounts of one earthquake, and 当月 in each counts from that."""
    yield from _readings(step, state)
    if step.date is None or step.is_daybook or step.is_dated or state.today == state.event:
        return
    written = step.date.written
    is_anchored = written.month or written.month_word not in ("", "同", "翌") or written.way < 0
    if written.day and is_anchored and not written.has_year and written.prefix != "同":
        for choice, odds in _readings(step, _afresh(state)):
            yield choice, odds + _AFRESH


def _readings(step: Step, state: State) -> Iterator[tuple[Choice, float]]:
    date = step.date
    if date is None:
        yield Choice("heading", one_day(state.event), _afresh(state)), 0.0
        return
    written = date.written
    is_near = (
        step.follows_on or written.prefix == "同" or "同" in (written.month_word, written.year_word)
    )
    focus = state.focus if is_near and written.lead is None else state.today
    if date.given is not None:
        options = headings = [(one_day(date.given), 0.0)]
    else:
        options = headings = meanings(written, state.today, focus)
        if step.is_daybook and focus != state.today:
            headings = meanings(written, state.today, state.today)
    if step.layout >= _SURELY_HEADING and state.known == "day" and not written.sign:
        # The commonest case by far: a plain heading for the very next day.
        tomorrow = one_day(state.today + 1)
        if (tomorrow, 0.0) in headings:
            headings = [(tomorrow, 0.0)]
    if step.role != "aside":
        for days, odds in headings:
            if (
                days.unit == "month"
                and state.known == "start"
                and days.first < state.today < days.end
            ):
                days = Days(state.today, days.end, "month")
            odds += step.layout + _move(step, state, days) + _agreement(date, state, days)
            event = days.first if step.role == "event" else state.event
            after = State(days.first, days.first, event, "day" if days.unit == "day" else "period")
            if days.unit == "year" and days.first < state.today < days.end and state.known == "day":
                after = state._replace(event=event)
            yield Choice("heading", days, after), odds
    if step.role not in ("open", "aside") or step.layout >= _SURELY_HEADING or not options:
        if step.role != "set":
            yield Choice("lost", None, state), max(step.layout, 0) + _SLIP
        return
    looks = [odds + _look(step, state, days, focus) for days, odds in options]
    for (days, _), odds in zip(options, looks, strict=True):
        odds += _agreement(date, state, days) - max(looks)
        # Nobody tells of a shock that is still to come.
        is_ahead = days.first > state.today and not (written.way or written.prefix.startswith("翌"))
        odds -= 3.0 * (is_ahead and step.tells and step.is_daybook and step.layout > -0.6)
        yield Choice("aside", days, _after_aside(step, state, days)), odds


def _add(one: float, other: float) -> float:
    high, low = (one, other) if one > other else (other, one)
    return high if low == -math.inf else high + math.log1p(math.exp(low - high))


def best_sequence(steps: Sequence[Step], start: int) -> list[Choice]:
    """The best reading of each step, in a text that opens on the day ``start``."""
    opening = State(start, start, start, "start")
    best, total = {opening: 0.0}, {opening: 0.0}
    edges: list[list[tuple[State, Choice, float, float]]] = []
    winners: list[dict[State, tuple[State, Choice]]] = []
    for step in steps:
        moves = [(state, *each) for state in best for each in _choices(step, state)]
        least = max(best[state] + odds for state, _, odds in moves) - _MARGIN
        moves = [move for move in moves if best[move[0]] + move[2] > least]
        scores: dict[State, float] = {}
        winners.append({})
        for state, choice, odds in moves:
            if (score := best[state] + odds) > scores.get(choice.state, -math.inf):
                scores[choice.state], winners[-1][choice.state] = score, (state, choice)
        best = dict(sorted(scores.items(), key=lambda item: -item[1])[:_BEAM])
        edges.append([(s, c, odds, total[s]) for s, c, odds in moves if c.state in best])
        total = dict.fromkeys(best, -math.inf)
        for _, choice, odds, before in edges[-1]:
            total[choice.state] = _add(total[choice.state], before + odds)
    state = max(best, key=best.__getitem__)
    rest: dict[State, float] = dict.fromkeys(best, 0.0)
    chosen = []
    for step, moves_in, winner in zip(steps[::-1], edges[::-1], winners[::-1], strict=True):
        state, choice = winner[state]
        earlier: dict[State, float] = defaultdict(lambda: -math.inf)
        agreeing = every = -math.inf
        for before_state, other, odds, before in moves_in:
            after = odds + rest.get(other.state, -math.inf)
            earlier[before_state] = _add(earlier[before_state], after)
            every = _add(every, before + after)
            if other.days == choice.days and (other.role == choice.role or not step.is_daybook):
                agreeing = _add(agreeing, before + after)
        chosen.append(choice._replace(chance=math.exp(agreeing - every)))
        rest = earlier
    return chosen[::-1]
