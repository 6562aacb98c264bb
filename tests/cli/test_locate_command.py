"""``locate`` as a command, and what all the commands share."""

import json

import click
import pytest

import felt_inverse
from felt_inverse.cli.main import cli

TABLE = "site,latitude,longitude,count\nA,35,136,40\nB,35.5,136,9\nC,34.5,136,8\nD,35,135.4,10\n"


@pytest.fixture
def table(tmp_path):
    (tmp_path / "counts.csv").write_text(TABLE)
    return tmp_path / "counts.csv"


def test_options_reach_the_library(run, table, tmp_path):
    options = (
        "--no-mcmc --seed 4 --magnitude 7.8,8.2 --depth 20 --days 3 --area 34,135,36,137 --json"
    )
    outcome = run("locate", table, *options.split(), "--out", tmp_path / "out")
    expected = felt_inverse.locate(
        table,
        mcmc=False,
        seed=4,
        magnitude=(7.8, 8.2),
        depth_km=(20.0,),
        window_days=3,
        area=(34, 135, 36, 137),
    )
    answer = json.loads(outcome.stdout)
    assert answer == expected.to_dict()
    assert all(f"warning: {each}" in outcome.stderr for each in answer["warnings"])


def test_a_bad_table_exits_2_with_every_problem_and_writes_nothing(run, table, tmp_path):
    table.write_text(TABLE.replace("35.5", "135.5").replace(",10", ",many?"))
    outcome = run("locate", table, "--out", tmp_path / "out", "--json", status=2)
    assert "row 3, column latitude" in outcome.stderr
    assert "row 5, column count" in outcome.stderr
    assert outcome.stdout == ""
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "words",
    ["--magnitude nan", "--reference 136,35", "--area 1,2,3", "--days 0", "--relation none"],
)
def test_a_bad_option_is_named(run, table, words):
    option, value = words.split()
    message = run("locate", table, option, value, status=2).stderr
    assert option in message or f"{value}: is neither" in message


def options_by_name():
    found, groups = {}, [cli]
    while groups:
        context = click.Context(group := groups.pop())
        for name in group.list_commands(context):
            command = group.get_command(context, name)
            if isinstance(command, click.Group):
                groups.append(command)
            else:
                found[name] = {o.opts[0]: o for o in command.params if isinstance(o, click.Option)}
    return found


def test_every_command_has_json_and_explains_its_options():
    for name, options in options_by_name().items():
        assert "--json" in options, name
        assert all(option.help for option in options.values()), name


def test_a_study_never_replaces_the_report_of_a_result(run, table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("locate", table, "--no-mcmc")
    report = (tmp_path / "out/report.html").read_bytes()
    study = ("thin", table, "--sizes", 3, "--draws", 1)
    run(*study)
    assert "thin-report.html" in run(*study, "--out", "out").stdout
    assert (tmp_path / "out/thin/report.html").exists()
    assert (tmp_path / "out/thin-report.html").exists()
    assert (tmp_path / "out/report.html").read_bytes() == report
