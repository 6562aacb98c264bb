"""What becomes of the files that are in a folder when new ones arrive."""

from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from felt_inverse.files import manifest
from felt_inverse.files.manifest import REPORT, Entry, digest
from felt_inverse.locale import Notice, joined, tr

_INPUTS = ("demo-counts.csv",)
"""Written beside a result for the user to go on from, and so never stale."""


@dataclass
class Plan:
    """Old files to keep under other names, old files to remove, and the manifest afterwards."""

    entries: dict[str, Entry] = field(default_factory=dict)
    renamed: dict[str, str] = field(default_factory=dict)
    removed: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def plan_replacing(new: Path, folder: Path, derived_from: str) -> Plan:
    """Only our own unchanged files are replaced or removed, and never another command's report."""
    arriving = {path.name: digest(path) for path in sorted(new.iterdir())}
    command = manifest.command_of(arriving)
    plan = Plan(manifest.read_manifest(folder))
    summary = manifest.summary_of(command)
    if summary in plan.entries and plan.entries[summary].sha256 != arriving[summary]:
        _clear_stale(plan, folder, command, set(arriving))
    for name, sha256 in arriving.items():
        old, entry = folder / name, plan.entries.get(name)
        present = digest(old) if old.exists() else sha256
        if present != sha256 and old.is_dir() == (new / name).is_dir():
            if entry is None or entry.sha256 != present:
                _keep_backup(plan, old)
            elif name == REPORT and entry.command not in ("", command):
                _keep_report(plan, old, entry)
        beside_its_result = entry and not entry.derived and derived_from == entry.command != ""
        derived = bool(derived_from) and not beside_its_result
        plan.entries[name] = Entry(sha256, command or derived_from, derived)
    return plan


def _free(folder: Path, stem: str, suffix: str) -> str:
    names = (f"{stem}{f'-{number}' * (number > 1)}{suffix}" for number in count(1))
    return next(name for name in names if not (folder / name).exists())


def _keep_backup(plan: Plan, old: Path) -> None:
    plan.renamed[old.name] = backup = _free(old.parent, f"{old.stem}.backup", old.suffix)
    plan.warnings.append(
        tr(
            "{path} was not written by felt-inverse, or has been edited since. It is kept as "
            "{backup}.",
            path=old,
            backup=backup,
        )
    )


def _keep_report(plan: Plan, old: Path, entry: Entry) -> None:
    plan.renamed[old.name] = name = _free(old.parent, f"{entry.command}-{old.stem}", old.suffix)
    plan.entries[name] = entry
    plan.warnings.append(
        tr(
            "The report that `{command}` wrote in {folder} is now {name}.",
            command=entry.command,
            folder=old.parent,
            name=name,
        )
    )


def _clear_stale(plan: Plan, folder: Path, command: str, arriving: set[str]) -> None:
    """What came with the result that is being replaced would pass for the new one's."""
    left = []
    for name, entry in sorted(plan.entries.items()):
        if entry.command != command or name in arriving or name in _INPUTS:
            continue
        if entry.derived or entry.sha256 != digest(folder / name):
            left.append(name)
        else:
            plan.removed.append(name)
            del plan.entries[name]
    if plan.removed:
        plan.warnings.append(
            tr(
                "Removed from {folder}, with the earlier result that they showed: {names}.",
                folder=folder,
                names=joined(plan.removed),
            )
        )
    if left:
        plan.warnings.append(
            tr(
                "{folder} also holds files from an earlier run, which may not match this result: "
                "{names}.",
                folder=folder,
                names=joined(left),
            )
        )
