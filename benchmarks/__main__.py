import argparse
import warnings

import ffp
from benchmarks import (
    baselines,
    certifying,
    confirming,
    fairness,
    first_minute,
    fuzz,
    outbreaks,
    paper_runs,
    picture,
    proving,
    quality,
    rules,
    runner,
    searching,
    soak,
    speed,
    timed,
    tricks,
    whole,
)

BENCHMARKS = {
    function.__name__: function
    for function in (
        *(speed.construction, speed.startup, speed.reading, speed.large, speed.huge),
        *(speed.maps, first_minute.first_minute, tricks.tricks, speed.evaluator),
        *(quality.quality, quality.paper, quality.anneal_sample, quality.sample),
        *(quality.optima, whole.whole, confirming.confirm),
        *(certifying.certificates, certifying.planted_faults),
        *(proving.open_runs, proving.ingredients, proving.published_optima, proving.paper_proofs),
        *(proving.against_records, proving.proof_cores, proving.trees),
        *(baselines.matheuristic, baselines.assisted, baselines.side_by_side),
        *(baselines.multi_fire, paper_runs.paper_runs),
        *(paper_runs.paper_tables, paper_runs.grasp_cores),
        *(runner.cores, runner.overhead, runner.report, soak.loaded, soak.soak),
        *(fairness.busy_machine, fairness.tuning),
        *(rules.real_goals, rules.same_game, fuzz.fuzz, fuzz.kernels),
        *(searching.networks, searching.other_networks, searching.search_cores),
        *(searching.parts, searching.searches, searching.relaxation),
        *(timed.wildfire, timed.wildfire_bounds, timed.wildfire_literature, timed.made_up_grids),
        *(timed.landscapes, timed.weathers, timed.large_landscape),
        *(
            outbreaks.outbreaks,
            outbreaks.held_out_outbreaks,
            outbreaks.in_advance,
            outbreaks.other_outbreaks,
        ),
        *(outbreaks.certain_outbreaks, outbreaks.against_eon),
        *(picture.picture, picture.game_picture),
    )
}
USUAL = ["construction", "startup", "quality"]

listing = "\n".join(f"  {name:21}{function.__doc__}" for name, function in BENCHMARKS.items())
parser = argparse.ArgumentParser(epilog=listing, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("names", nargs="*", default=USUAL, help=f"default: {' '.join(USUAL)}")
names = parser.parse_args().names
if unknown := set(names) - set(BENCHMARKS):
    parser.error(f"unknown benchmark: {', '.join(unknown)}")
warnings.simplefilter("ignore", ffp.InputWarning)
for name in names:
    print(f"\n{name}: {BENCHMARKS[name].__doc__}", flush=True)
    try:
        BENCHMARKS[name]()
    except ffp.InputError as error:
        print(f"  skipped: {error}")
