"""The report of a located source."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure

from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures import scene
from felt_inverse.output.figures.charts import parameter_name
from felt_inverse.output.figures.maps import plot_map
from felt_inverse.output.figures.style import figure_bytes, figure_of
from felt_inverse.output.report import page
from felt_inverse.output.report.map import interactive_map
from felt_inverse.output.report.page import Section
from felt_inverse.output.report.references import result_references
from felt_inverse.output.text.answer import answer, headline_numbers
from felt_inverse.output.text.words import Say, percent, place, rounded, speaker


def result_page(
    result: Solution,
    charts: Mapping[str, Figure],
    language: str,
    damage: Sequence[Markup] = (),
    damage_works: Sequence[tuple[str, str]] = (),
) -> str:
    """The page, given the result's charts, and any blocks about damage with the works they use."""
    say = speaker(language)
    opening = [
        page.headline(headline_numbers(result, language)),
        page.facts(answer(result, language)),
        page.cautions(result.warnings, language),
    ]
    cited = result_references(result, say, damage_works)
    sections = [
        Section(say("Answer", "結論"), opening),
        Section(say("Map", "地図"), [interactive_map(result, language)]),
        Section(say("Candidates", "候補"), list(_candidates(result, say))),
        Section(say("Sites", "地点ごとの適合"), list(_sites(result, charts, say))),
        Section(say("Parameters", "パラメータ"), list(_parameters(result, charts, say))),
        Section(say("Damage", "被害"), damage),
        Section(say("Settings", "設定"), list(_settings(result.provenance, say))),
        Section(say("What to cite", "引用文献"), [page.facts(cited)]),
    ]
    subtitle = say(
        f"The source as felt-inverse locates it, by the {result.method} method",
        f"felt-inverse による震源域の推定（{result.method} 法）",
    )
    title = result.title or say("Where the earthquake was", "震源域の推定")
    return page.render_page(title, [each for each in sections if each.blocks], language, subtitle)


def notebook_html(result: Solution) -> str:
    """The answer, the map and the warnings, with no script and no style that could leak."""
    picture = figure_bytes(figure_of(plot_map(result)), "png", dpi=110)
    address = page.data_address(picture, "png")
    return page.render("notebook.html", result=result, answer=answer(result), address=address)


def _candidates(result: Solution, say: Say) -> Iterator[Markup]:
    if (ranked := result.candidates) is None:
        return
    columns = {
        say("Candidate", "候補"): ranked["name"],
        say("Place", "位置"): [place(r.latitude, r.longitude, say) for r in ranked.itertuples()],
        say("ln Bayes factor", "ln ベイズ因子"): ranked["log_bayes_factor"],
        say("Probability", "確率"): ranked["probability"].map(percent),
    }
    yield page.table(pd.DataFrame(columns))
    note = say(
        "Each Bayes factor is against a source anywhere in the search area. The probabilities "
        "suppose that one of the candidates is right.",
        "ベイズ因子は探索範囲内の任意の震源に対する値です。確率は候補のどれかが正しいと仮定したものです。",
    )
    yield page.paragraph(note, small=True)


def _sites(result: Solution, charts: Mapping[str, Figure], say: Say) -> Iterator[Markup]:
    fit = say(
        "Observed and predicted against distance. About nine sites in ten should lie in the band; "
        "a lower bound may lie under it.",
        "中心からの距離に対する観測値と予測値。およそ 9 割の地点が帯に入るはずです（下限値は帯より"
        "下でもかまいません）。",
    )
    if result.misfit is not None:
        fit = say(
            "Observed and predicted against distance.", "中心からの距離に対する観測値と予測値。"
        )
    influence = say(
        "The sites with most influence. Check the sources of the first few with most care.",
        "影響の大きい地点。上位の地点ほど史料を入念に確認してください。",
    )
    yield page.side_by_side(
        page.figure(chart, influence if name == "influence" else fit)
        for name, chart in charts.items()
        if name.startswith(("fit", "influence"))
    )
    for kind, rows in result.sites.groupby("kind", sort=False):
        rows = rows.sort_values("distance_km", kind="stable")
        ends = rows["predicted_low"], rows["predicted_high"]
        columns = {
            say("Site", "地点"): rows["name"],
            say("Distance, km", "距離（km）"): rows["distance_km"].round().astype(int),
            say("Observed", "観測"): scene.observed_text(rows),
            say("Predicted", "予測"): rows["predicted"].round(2),
            say("90 % range", "90 % 区間"): list(map(scene.predicted_range, *ends)),
            say("Influence, km", "影響（km）"): rows["influence_km"].map(
                "{:.1f}".format, na_action="ignore"
            ),
            say("Check", "要確認"): rows["odd"].map({True: say("at odds", "食い違い"), False: ""}),
            say("Source", "出典"): rows["source"],
        }
        table = pd.DataFrame(columns)
        yield page.heading(scene.kind_name(kind, say))
        yield page.table(table.loc[:, (table.notna() & (table != "")).any()])


def _parameters(result: Solution, charts: Mapping[str, Figure], say: Say) -> Iterator[Markup]:
    captions = {
        "parameters": say(
            "The distribution of each parameter, with its median and 90 % interval.",
            "各パラメータの分布と、中央値および 90 % 区間。",
        ),
        "chain": say(
            "The walkers' median and 90 % range along the MCMC. A level band has settled.",
            "MCMC のウォーカーの中央値と 90 % 範囲。傾きがなければ定常に達しています。",
        ),
    }
    figures = [page.figure(charts[name], text) for name, text in captions.items() if name in charts]
    rows = []
    for name, interval in result.parameters.items():
        form = {"latitude": ".2f", "longitude": ".2f", "strike_deg": ".0f"}.get(name)
        values = (interval.median, interval.low, interval.high)
        texts = [format(value, form) if form else rounded(value) for value in values]
        rows.append((parameter_name(name, say), *texts))
    headers = [say("Parameter", "パラメータ"), say("Median", "中央値"), "5 %", "95 %"]
    yield page.side_by_side([*figures, page.table(pd.DataFrame(rows, columns=headers))])
    if result.misfit is None:
        note = say(
            "Where the data say little, as few sites do of size, depth and b-value, an interval "
            "reflects the prior. The median position need not be the best centre, which is where "
            "the probability is densest.",
            "データの情報が少ない場合（地点が少ないときの大きさ・深さ・b 値など）、区間は事前分布を"
            "反映します。位置の中央値は、確率が最も集中する最良推定とは一致しないことがあります。",
        )
        yield page.paragraph(note, small=True)
        yield page.facts(_checks(result, say))


def _checks(result: Solution, say: Say) -> Iterator[tuple[str, str]]:
    text = say(
        "Not run: the parameters are drawn from the grid posterior.",
        "実行していません。パラメータは格子上の事後分布から抽出しました。",
    )
    if chain := result.convergence:
        time, size = max(chain.autocorrelation_time.values()), rounded(chain.effective_sample_size)
        text = say("Converged. ", "収束しました。")
        if not chain.converged:
            text = say("Did not converge. ", "収束していません。")
        text += say(
            f"{chain.walkers} walkers ran {chain.steps:,} steps after {chain.burn_in} of burn-in "
            f"and accepted {100 * chain.acceptance:.0f} % of moves. The longest autocorrelation "
            f"time is {time:.0f} steps, and the effective sample size {size}. The grid's 90 % "
            f"region holds {100 * chain.inside_grid_region:.0f} % of the chain.",
            f"ウォーカー {chain.walkers}、バーンイン {chain.burn_in} の後 "
            f"{chain.steps:,} ステップ、"
            f"採択率 {100 * chain.acceptance:.0f} %。自己相関時間は最長 {time:.0f} ステップ、有効"
            f"サンプル数は {size}。連鎖の {100 * chain.inside_grid_region:.0f} % が格子の 90 % "
            "領域に入ります。",
        )
    yield "MCMC", text
    chance = f"{result.checks['predictive_p_value']:.2f}"
    yield (
        say("Overall fit", "全体の適合"),
        say(
            f"Predictive p-value {chance}. Under 0.01 means that the model fits poorly.",
            f"事後予測 p 値 {chance}。0.01 未満ならモデルがよく合っていません。",
        ),
    )


def _settings(provenance: Mapping[str, Any], say: Say) -> Iterator[Markup]:
    if not provenance:
        return
    relation, fitted = provenance["relation"], provenance.get("parameters")
    yield page.facts(
        [
            *(
                (
                    say(f"Input: {kind}", f"入力：{kind}"),
                    f"{file['name']}, SHA-256 {file['sha256']}",
                )
                for kind, file in provenance["inputs"].items()
            ),
            (say("Relation", "距離減衰式"), f"{relation['name']}. {relation['note']}"),
            (say("Options", "オプション"), page.listed(provenance["settings"])),
            (say("Prior", "事前分布"), page.listed(provenance["prior"])),
            *([(say("Model", "モデルの定数"), page.listed(fitted))] if fitted else []),
            (say("Seed", "乱数の種"), str(provenance["seed"])),
            (say("Version", "バージョン"), f"felt-inverse {provenance['version']}"),
        ]
    )
    note = say(
        "A pair in the prior is a mean and a standard deviation. result.json holds every setting.",
        "事前分布の 2 つ組は平均と標準偏差です。すべての設定は result.json にあります。",
    )
    yield page.paragraph(note, small=True)
