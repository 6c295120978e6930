"""`ffp generate`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ffp.cli.flags import Fire, FireSeed
from ffp.cli.terminal import complain, counted


def generate(
    model: Annotated[str, Argument(help="erdos-renyi, barabasi-albert, geometric, grid or tree.")],
    n: Annotated[int | None, Option("-n", "--n", help="Vertices.")] = None,
    degree: Annotated[float | None, Option(help="Mean degree to aim for.  [default: 8]")] = None,
    p: Annotated[float | None, Option("-p", "--p", help="erdos-renyi: edge probability.")] = None,
    attach: Annotated[int | None, Option(help="barabasi-albert: edges of a new vertex.")] = None,
    radius: Annotated[float | None, Option(help="geometric: longest edge.")] = None,
    side: Annotated[int | None, Option(help="grid: vertices along a side.")] = None,
    seed: Annotated[int, Option(help="The graph's random seed.")] = 0,
    fire: Fire = None,
    fire_seed: FireSeed = None,
    out: Annotated[
        Path | None, Option(help="The file to write.  [default: standard output]")
    ] = None,
    format: Annotated[
        str | None, Option(help="benchmark, edgelist, csv, tsv, gml, graphml or gexf.")
    ] = None,
) -> None:
    """Make a seeded graph. The fire starts at the highest degree, or in a grid's middle."""
    from ffp.graphs.generators import Recipe
    from ffp.graphs.write import format_for, instance_text, write_instance
    from ffp.support.overwriting import check_writable
    from ffp.support.validation import validated

    settings = {"n": n, "degree": degree, "p": p, "attach": attach, "radius": radius, "side": side}
    recipe = validated(Recipe, {"model": model, "seed": seed, **settings}, "option")
    format = format_for(out or Path("output"), format)
    if out is not None:
        check_writable(out)
    instance = recipe.instance(fire or (), fire_seed)
    if out is None:
        sys.stdout.write(instance_text(instance, format, seed))
    else:
        write_instance(instance, out, format, seed)
        complain(f"{out}: {instance.n:,} vertices, {counted(instance.m, 'edge')}")
    if format != "benchmark":
        flags = " ".join(f"--fire {vertex}" for vertex in instance.fires)
        complain(f"The {format} format holds no fires. When you read it, pass {flags}")
