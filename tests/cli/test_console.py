"""The answer comes first, and a study's warnings do not bury it."""

import click
from click.testing import CliRunner

from felt_inverse.cli.common import finish
from felt_inverse.cli.main import cli
from felt_inverse.cli.studies import thin
from felt_inverse.errors import warn


def test_a_study_shows_its_answer_and_then_its_five_weightiest_warnings(monkeypatch):
    @click.command()
    def study():
        warn("slight")
        warn("a backup was made", at_once=True)
        finish({}, "Ten sites.", as_json=False, notices=map(str, [1, 2, 2, 3, 4, 5, 6]))

    monkeypatch.setattr(thin, "command", study)
    assert CliRunner().invoke(cli, ["thin"]).output.splitlines() == [
        "warning: a backup was made",
        "Ten sites.",
        *(f"warning: {number}" for number in range(1, 6)),
        "Further warnings: 2. The saved JSON has them all.",
    ]
