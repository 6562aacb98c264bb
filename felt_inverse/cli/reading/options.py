"""What the commands that download share."""

from collections.abc import Callable
from typing import Any

import click

from felt_inverse.cli.common import Number


def download_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """--refresh, --timeout and --retries."""
    refresh = click.option("--refresh", is_flag=True, help="Download again what is already there.")
    timeout = click.option(
        "--timeout",
        "timeout_s",
        type=Number(0.01, 3600),
        default=30,
        show_default=True,
        metavar="SECONDS",
        help="How long the server may be silent.",
    )
    retries = click.option(
        "--retries",
        type=click.IntRange(0, 10),
        default=3,
        show_default=True,
        help="Further tries after a failure.",
    )
    return refresh(timeout(retries(function)))
