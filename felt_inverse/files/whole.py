"""Writing files whole or not at all."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from felt_inverse.errors import InputError, warn
from felt_inverse.files.manifest import MANIFEST, manifest_bytes
from felt_inverse.files.paths import PathLike
from felt_inverse.files.replacing import Plan, plan_replacing
from felt_inverse.locale import tr

_SCRATCH = ".partial-"


@contextmanager
def whole_folder(folder: PathLike, *, derived_from: str = "") -> Iterator[Path]:
    """Yield a scratch folder whose files move into ``folder`` only if the block succeeds.

    A file in the way that is not ours, or was edited, is kept as a backup. What the same command
    wrote there before, and has not written now, is removed. Each is told in a warning. Files that
    are made from a result already there name its command in ``derived_from``.
    """
    target, plan = Path(folder), Plan()
    with _scratch(target) as new:
        yield new
        if not any(part.startswith(_SCRATCH) for part in target.parts) and any(new.iterdir()):
            plan = plan_replacing(new, target, derived_from)
            (new / MANIFEST).write_bytes(manifest_bytes(plan.entries))
        _move_all(new, target, plan)
    for message in plan.warnings:
        warn(message, at_once=True)


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path of the same name that becomes ``path`` only if the block succeeds.

    It replaces whatever is there. For a name that a command's user gave, use :func:`whole_folder`.
    """
    final = Path(path)
    if final.is_dir():
        raise InputError(tr("{final}: is a folder. Give the name of a file to write.", final=final))
    with _scratch(final.parent) as new:
        yield new / final.name
        _move_all(new, final.parent, Plan())


@contextmanager
def _scratch(target: Path) -> Iterator[Path]:
    """Not ``tempfile``'s folder: on Windows that is its owner's alone, as is all that is made in
    it, and where it cannot be made, ``tempfile`` tries other names without end.
    """
    scratch = target / f"{_SCRATCH}{secrets.token_hex(4)}"
    try:
        is_new = not target.exists()
        (scratch / "new").mkdir(parents=True)
    except OSError as error:
        raise InputError(
            tr(
                "{folder}: cannot write into this folder ({cause}). Choose another.",
                folder=target,
                cause=error.strerror,
            )
        ) from error
    try:
        yield scratch / "new"
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if is_new and not any(target.iterdir()):
            target.rmdir()


def _move_all(new: Path, target: Path, plan: Plan) -> None:
    """If one file cannot be moved (on Windows, because Excel has it open), all are put back."""
    paths, spare = sorted(new.iterdir()), new.parent
    moves = [(target / old, target / name) for old, name in plan.renamed.items()]
    moves += [(target / name, spare / f"old-{name}") for name in plan.removed]
    for path in paths:
        final = target / path.name
        if final.is_dir() and not path.is_dir():
            raise _in_the_way(final, tr("it is a folder"))
        # A lone file is replaced in one step, so that it never ceases to exist.
        if final.exists() and path.name not in plan.renamed and (len(paths) > 1 or final.is_dir()):
            moves.append((final, spare / f"old-{path.name}"))
        moves.append((path, final))
    for done, (before, after) in enumerate(moves):
        try:
            before.replace(after)
        except OSError as error:
            for was, now in reversed(moves[:done]):
                now.replace(was)
            raise _in_the_way(target / before.name, error.strerror or "") from error


def _in_the_way(path: Path, cause: str) -> InputError:
    return InputError(
        tr(
            "{path}: cannot be replaced ({cause}). Close it if another program has it open, or "
            "choose another place.",
            path=path,
            cause=cause,
        )
    )
