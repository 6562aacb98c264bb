"""Messages keep both languages, and a command speaks the user's."""

import locale
import pickle

import pytest

from felt_inverse.errors import FeltWarning, FileError, InputError, Problem
from felt_inverse.locale import Notice, Say, joined, system_language, tr


def test_a_message_keeps_its_japanese_through_errors_sums_and_pickles():
    cause = Problem(tr("it is a folder"), 3, "回数")
    error = pickle.loads(pickle.dumps(FileError("a.csv", [cause])))
    assert str(error) == "a.csv: row 3, column 回数: it is a folder"
    assert str(error).ja == "a.csv: 3 行目、回数 列: 同名のフォルダーがあります"
    assert tr("error: {cause}", cause=InputError(tr("depth"))).ja == "エラー: 深さ"
    assert joined(["<" + tr("depth") + ">", "x"]).ja == "<深さ>、x"


def test_a_warning_is_plain_text_to_other_programs():
    warning = FeltWarning(tr("depth"))
    assert (type(str(warning)), warning.text.ja) == (str, "深さ")


def test_a_users_text_is_neither_translated_nor_filled_in():
    assert tr("error: {cause}", cause="depth {0}").ja == "エラー: depth {0}"
    assert Say("ja").shown("depth") == "depth"
    assert Notice("as saved", "保存どおり").ja == "保存どおり"


@pytest.mark.parametrize(
    ("variables", "system", "language"),
    [
        ({"LANG": "ja_JP.UTF-8"}, None, "ja"),
        ({"LANG": "ja_JP.UTF-8", "LC_ALL": "C"}, None, "en"),
        ({"LANGUAGE": "ja:en", "LANG": "en_GB"}, None, "ja"),
        ({"LANG": "jam_JM"}, None, "en"),
        ({}, "Japanese_Japan", "ja"),
        ({"FELT_INVERSE_LANGUAGE": "en"}, "Japanese_Japan", "en"),
    ],
)
def test_the_systems_language(monkeypatch, variables, system, language):
    for name in ("FELT_INVERSE_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(locale, "getlocale", lambda: (system, None))
    assert system_language() == language


def test_help_and_errors_follow_the_locale_and_json_does_not(run, run_json, monkeypatch):
    asked = ("predict", "--magnitude", 9.9, "--distance", 50)
    english = run_json(*asked)
    monkeypatch.setenv("FELT_INVERSE_LANGUAGE", "ja")
    assert run_json(*asked) == english and english["warnings"]
    assert "外挿になります" in run(*asked).stderr
    assert "範囲 0<=x<=10 の外" in run("predict", "--magnitude", 11, status=2).stderr
    assert "のどれでもありません" in run("predict", "--language", "fr", status=2).stderr
    assert "エラー: nothing: 距離減衰式の名前でも" in run("relations", "nothing", status=2).stderr
    assert "有限の数ではありません" in run("predict", "--magnitude", "nan", status=2).stderr
    assert "を指定してください" in run("magnitude", status=2).stderr
    assert "最上部マントル" in run("relations", "utsu1986").stdout
    page = run("jma", "counts", "--help").stdout
    assert all(words in page for words in ("使い方", "本震の時刻", "この説明を表示"))
    assert "Show this message" in run("jma", "counts", "--help", "--language=en").stdout
