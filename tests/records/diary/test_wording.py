"""What the diary reader makes of single entries. All the wording here is made up."""

import pytest

from felt_inverse.records.diary.reader import read_diary

# An entry, and the count of each mention in it.
FELT = """
地震 1|地しん 1|地震いたし候 1|地震有之 1|なゐふる 1|ぢしんゆる 1|小動 1|微震 1|少震 1|地動 1
晴 八ツ時地震 1|巳の下刻小ゆり 1|暁方中ゆれ 1|入夜地震 1|夜二入小ゆれあり 1|けふはゆれ少し 1
地震両度 2|両三度小ゆれ 2~3|地震二三度 2~3|地震ニ三度 2~3|地震四、五度 4~5|地震廿四五度 24~25
地震弐三度 2~3|地震三度斗 3|地震八十余度 80~89|地震百余度 100~199|地震五七度 5~7|地震十度以上 >=10
地震三ケ度 3|地震五へん 5|地震二つ 2|夜中二ゆり 2|地震二度三度 2~3|地震１２回 12|地震三度ゆる 3
地震度々 3~10|折〳〵小ゆれ 2~5|地震数度 3~6|終日ゆれやまず 2~20|昼夜地震 3~10|地震大小 3~10
少々ツヽゆり申候 3~10|地震未タ止ミ不申 2~20
地震しづまらず 2~20|地震昼夜五六度 5~6|地震、昼夜十度ゆる 10
朝地震夜又地震 1 1|辰刻地震申刻地震 1 1|辰刻午刻地震 2|地震 辰刻、申刻 2|今夜 八ツ時地震 1
地震朝二度夜三度 2 3|朝一度夜二度地震 1 2|昼地震三度、夜二度 3 2|大ゆれ二度小ゆれ五度 2 5
二度大ゆれ五度小ゆれ 2 5|地震大二度小五度 2 5|巳刻地震、未刻又有 1 1|巳刻地震 未刻同断 1 1
五ツ時大地震其後度々ゆり申候 1 3~10|四ツ時大地震、夫より明方迄十四五度 1 14~15
大地震度々小ゆれ 1 3~10|昼地震夜も有之 1 1|申刻大地震、ゆり返し有 1 1|巳刻地震無程又ゆる 1 1
地震五度内二度強し 5|地震七度 内大二度 小五度 7|地震三度、一度ハ強し 3|地震五度 昼二度夜三度 2 3
昼二度夜三度地震都合五度 2 3|巳刻地震 今日都合四度 1 3
巳刻地震暫して止 1|未刻地震即止 1|小ゆれ有ほどなくやむ 1|地震夜ニ入止 1|地震強からず 1|地震不軽 1
八ツ時地震無別条 1|地震有之怪我なし 1|地震、別条無之 1|朝地震 夜ハなし 1|地震二度 大ゆれハなし 2
雨やむ小ゆれあり 1|風なし申刻地震 1|雷両三度 地震 1|雨折々 地震 1|小ゆれ折々雨ふる 1|地震 夜度々雨 1
小ゆれ有両度雷鳴 1|山鳴動小ゆれ 1|地震鳴動 1
地震鳴動折々 2~5|小ゆれ折々山鳴動す 1|鳴動三度地震一度 1
五ツ時地震、大坂ハ強き由 1|卯刻小ゆれあり隣村辺強きよし 1|大坂へ書状出ス 未刻地震 1|当地も地震 1
江戸地震 1|四ツ時地震ニ付庭へ出ル 1|八ツ時地震の処無難 1|九ツ時地震後雨 1|今日も地震ニ而外ニ居ル 1
大地震ニて家潰れ、土蔵ゆり崩し、地震の間念仏 1|未刻大地震 未刻の地震にて塀倒る 1
曇小ゆれあり夜晴小ゆれあり 1 1|中ゆれあり小ゆれあり 1 1|昨夜より度々地震 3~10|八ツ時頃俄ニ大地震 1
暮前地震 1|夜ニ入候而地震両度 2|此四五日折々地震 2~5|十日迄休 未刻地震 1|地震（ぢしん）三度 3
《振り仮名：地震｜ぢしん》三度 3|晴《割書：地震｜三度》 3
地震《見せ消ち：二｜三》度 3|地震【朱書】三度 3
地震今以不相止昼夜七八度 7~8|地震止時なく 10~50|小動三四度鳴動度々 3~4|地震両度、小動也 2
小ゆれす 1|地震昼之内無之夜ニ入両度 2
夜明迄ニ三十度程ゆり申候 30|地震追々穏ニ候得共折々小動 2~5|地震か 1
雷鳴両度 地震一度 1|地震昼都合三度夜都合二度 3 2
"""
# An entry in which nothing was felt, and the reason on the review list, if it belongs there.
NOT_FELT = """
地震なし negative|地震無之 negative|地震も無御座候 negative|無地震 negative|不震 negative
ゆれず negative|ゆり不申 negative|地震致さず negative|地震せず negative|地震ハ昼夜なし negative
けふはゆれなし negative|地震一度もなし negative|終日大ゆれハなし negative|今日ハ地震不致 negative
地震止 ceased|地震も追々静ニ相成 ceased|夜ニ入ゆれやむ ceased|動相止 ceased
無動 negative|けふハゆれす negative|地震ハなけれと negative|旅人の咄に大地震 hearsay
鳴動 sound|折々山鳴動す sound|地鳴三度 sound|鳴動朝二度夜三度 sound|西の方どろ〳〵 sound
地震有之由 hearsay|四ツ時地震之由 hearsay|大ゆれありしとそ hearsay|地震のよし hearsay
八ツ時地震、予不知 hearsay|飛脚来る大地震 hearsay|大地震ニて家多く潰れ候由 hearsay
大坂大地震 elsewhere|信州ハ昼夜大ゆれ elsewhere
青木村辺大ゆれ elsewhere|京都表ニ而地震三度 elsewhere
去二日大地震 other day|先月廿日夜地震 other day|八月中両度地震 other day
地震見舞ニ行 reference|朝地震御見舞 reference|先日の地震 reference|此度之大地震 reference
地震以来 reference|地震小屋 reference|依地震延引 reference|地震の節 reference|地震御祈祷 reference
もし地震あらば reference|地震を恐れ reference|昨夜の地震 reference|一昨夜地震 other day
地震ニ付休 cause|人心動揺 unclear|今日三度 no subject
雷鳴三度 -|雨両度 -|騒動 -|月見ゆれ共 -|風ゆるやか -|いはゆる -|震雷 -|鳥鳴く -|動静を問ふ -
"""


def cases(block):
    return [case for line in block.strip().splitlines() for case in line.split("|")]


@pytest.fixture
def read(tmp_path):
    def read_entry(entry):
        page = tmp_path / "page.txt"
        page.write_text(f"五日 {entry}\n", encoding="utf-8")
        return read_diary(page, "Edo", "安政2年10月5日")

    return read_entry


@pytest.mark.parametrize("case", cases(FELT))
def test_felt(read, case):
    words = case.split(" ")
    counts = [word for word in words if word.isascii()]
    reports = read(" ".join(word for word in words if not word.isascii())).reports
    assert list(reports["count"]) == counts
    assert set(reports["date"]) == {"1855-11-14"}


@pytest.mark.parametrize("case", cases(NOT_FELT))
def test_not_felt(read, case):
    entry, reason = case.split(" ", 1)
    diary = read(entry)
    assert diary.reports.empty
    assert {why.split(":")[0] for why in diary.review["why"]} == {reason} - {"-"}


@pytest.mark.parametrize(
    ("entry", "size", "intensity"),
    [
        ("大地震", "大", ">=4"),
        ("地震少々", "少々", "1~3"),
        ("地震 余程強し", "強", "3~5"),
        ("地震甚小", "小", "1~3"),
        ("地震大ニゆる", "大", ">=4"),
        ("町中大地震", "大", ">=4"),
        ("道中地震", "", ""),
        ("地震小雨", "", ""),
        ("地震大工来る", "", ""),
        ("地震強からず", "", ""),
        ("雨少々 地震", "", ""),
        ("地震大小五度", "", ""),
    ],
)
def test_size(read, entry, size, intensity):
    (row,) = read(entry).reports.itertuples()
    assert (row.size_word, row.intensity) == (size, intensity)


# In Edo on 1855-11-14 dawn is near 05:40, noon 11:25 and dusk 17:10, all in JST.
@pytest.mark.parametrize(
    ("entry", "inside", "outside"),
    [
        ("地震", ["14T06:00", "15T05:00"], ["14T05:00", "15T06:00"]),
        ("午刻地震", ["14T11:25"], ["14T10:00", "14T13:00"]),
        ("地震 午刻", ["14T11:25"], ["14T10:00", "14T13:00"]),
        ("午刻有地震", ["14T11:25"], ["14T13:00"]),
        ("夕七ツ時分ニ地震", ["14T15:15"], ["14T12:00"]),
        ("午刻雨 地震", ["14T06:00", "15T05:00"], []),
        ("地震 午刻雨", ["14T06:00", "15T05:00"], []),
        ("丑の刻地震", ["15T01:30"], ["14T01:30"]),
        ("今暁丑刻地震", ["14T01:30"], ["15T01:30"]),
        ("今寅刻地震", ["14T03:30"], ["15T03:30"]),
        ("暁方地震 夕雨", ["14T04:30"], ["15T04:30"]),
        ("夜に入雨 暁方地震", ["15T04:30"], ["14T04:30"]),
        ("八ツ時地震", ["14T13:20", "15T01:30"], ["14T10:00"]),
        ("夜雨 八ツ時地震", ["15T01:30"], ["14T13:20"]),
        ("夜中 八ツ時地震", ["15T01:30"], ["14T13:20", "14T20:00"]),
        ("昼八ツ時地震", ["14T13:20"], ["15T01:30"]),
        ("夜四ツ時より朝迄地震五度", ["14T22:00", "15T06:00"], ["14T19:00"]),
        ("申刻より度々地震", ["14T15:30", "15T04:00"], ["14T13:00"]),
        ("昨夜四ツ時地震", ["13T21:20"], ["14T21:20"]),
        ("昨夜より度々地震", ["13T22:00", "14T12:00"], ["13T12:00"]),
        ("戌刻鳴動小震", ["14T19:15"], ["14T12:00"]),
    ],
)
def test_hours(read, entry, inside, outside):
    (row,) = read(entry).reports.itertuples()
    holds = [row.time <= f"1855-11-{time}" <= row.time_end for time in inside + outside]
    assert holds == [True] * len(inside) + [False] * len(outside)
