"""A relation's test on the bulletin, in words."""

from collections.abc import Sequence

import pandas as pd

from felt_inverse.locale import Say
from felt_inverse.output.text.tables import text_table
from felt_inverse.output.text.words import speaker
from felt_inverse.studies.validation.study import Validation


def validation_heading(validation: Validation, say: Say) -> str:
    """The relation, and the shocks that it was tested on."""
    chosen = validation.selection
    settings = {
        "shallow": say("shallow", context="shocks"),
        "inland": say("inland", context="shocks"),
        "offshore": say("offshore", context="shocks"),
        "interface": say("interface", context="shocks"),
        "intraslab": say("intraslab", context="shocks"),
    }
    return say(
        "{relation} on {shocks:,} {setting} shocks of {years} in the JMA bulletin",
        relation=validation.relation.name,
        shocks=chosen["shocks"],
        setting=settings[chosen["setting"]],
        years=chosen["years"],
    )


def validation_text(validation: Validation, ranking: Sequence[Validation], language: str) -> str:
    """The residuals, the totals by magnitude, and any ranking."""
    say, scores, bands = speaker(language), validation.scores(), validation.bands
    totals = {
        say("magnitude"): bands["magnitude"],
        say("observed"): bands["observed"],
        say("predicted"): bands["predicted"].round().astype(int),
        say("ratio"): bands["ratio"],
    }
    lines = [
        validation_heading(validation, say),
        say(
            "Residuals at 10-400 km: mean {mean:+.2f} ({bias:+.2f} allowing for the unlisted weak "
            "ones), sd {sd:.2f}, {within:.0%} within 1",
            mean=scores["residual_mean"],
            bias=scores["residual_bias"],
            sd=scores["residual_sd"],
            within=scores["within_one"],
        ),
        "",
        say("Reports of class 2 or more:"),
        text_table(totals, formats={say("ratio"): ".2f"}),
    ]
    if ranking:
        table = pd.DataFrame(each.scores() for each in ranking)
        table = table.drop(columns=["residual_mean", "within_one"])
        lines += ["", text_table(table, formats=dict.fromkeys(table.columns[1:], ".2f"))]
    return "\n".join(lines)
