"""What the views share: the project, the language, and the way back from each change."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from felt_inverse.app.analysis import Analysis
from felt_inverse.errors import InputError
from felt_inverse.locale import Say, tr
from felt_inverse.project.folder import Project, workings
from felt_inverse.project.paths import CORRECTIONS, SETTINGS
from felt_inverse.project.reading import Workings

_MOST_UNDONE = 200


class StaleError(InputError):
    """The page that asked for a change was drawn before the files last changed."""


@dataclass(frozen=True)
class Done:
    """What an action tells the user, and the query of the view to show next, if another."""

    message: str = ""
    query: Mapping[str, Any] | None = None


class Form:
    """The fields that a page sent."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self.fields = fields

    def __getitem__(self, name: str) -> str:
        return self.raw(name).strip()

    def raw(self, name: str) -> str:
        """A field with the space round it. Half of a surrogate pair could not be saved."""
        value = self.fields.get(name, "")
        return value.encode(errors="replace").decode() if isinstance(value, str) else ""

    def whole(self, name: str) -> int:
        """A field that is a number from 0 up; 0 if it is none."""
        return int(self[name]) if self[name].isdecimal() and len(self[name]) < 12 else 0


@dataclass(frozen=True)
class _Step:
    before: Mapping[str, bytes]
    after: Mapping[str, bytes]
    at: str


class Bench:
    """One project, open. Requests come on several threads, and take turns at its files."""

    def __init__(self, project: Project, language: str) -> None:
        self.project, self.say = project, Say(language)
        self.analysis = Analysis()
        self._turn = threading.Lock()
        self._steps: list[_Step] = []

    def revision(self) -> str:
        """Changes with any of the project's files."""
        with self._turn:
            return self.project.revision()

    def read(self) -> Workings:
        """The project as it stands."""
        with self._turn:
            return workings(self.project)

    @property
    def can_undo(self) -> bool:
        """Whether a change has been made since the server started."""
        return bool(self._steps)

    def _files(self) -> dict[str, bytes]:
        return {name: self.project.content(name) for name in (SETTINGS, CORRECTIONS)}

    def act(self, action: Callable[["Bench", Form], Done], form: Form) -> Done:
        """Make a change, if the page that asks for it shows the files as they are."""
        with self._turn:
            if form["revision"] != self.project.revision():
                raise StaleError(
                    tr(
                        "The files were changed in another tab or program, so this change was not "
                        "made. The page now shows them as they are."
                    )
                )
            before = self._files()
            try:
                return action(self, form)
            finally:
                if action is not undo and (after := self._files()) != before:
                    changed = [name for name in after if after[name] != before[name]]
                    ends = ({name: each[name] for name in changed} for each in (before, after))
                    self._steps.append(_Step(next(ends), next(ends), form["at"]))
                    del self._steps[:-_MOST_UNDONE]

    def step_back(self) -> str:
        """Put the files back as they were before the last change; give its passage, if any."""
        if not self._steps:
            raise InputError(tr("There is nothing to undo."))
        step = self._steps[-1]
        if any(self.project.content(name) != after for name, after in step.after.items()):
            self._steps.clear()
            raise InputError(
                tr("That cannot be undone: another program has changed the file since.")
            )
        for name, before in step.before.items():
            self.project.write(name, before, replacing=step.after[name])
        return self._steps.pop().at


def undo(bench: Bench, _form: Form) -> Done:
    """Take back the last change."""
    at = bench.step_back()
    return Done(tr("The last change was undone."), {"at": at} if at else None)
