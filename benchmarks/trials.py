"""What the benchmarks share: running on every core, and printing a table."""

from concurrent.futures import ProcessPoolExecutor

from threadpoolctl import threadpool_limits


def on_all_cores(function, items):
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        return list(pool.map(function, items))


def print_table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, row))} |".replace(" %", "%").replace("%", " %"))
    print(flush=True)
