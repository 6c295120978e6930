"""An instance's rules in a few words."""

from ffp.problem.durations import in_words, releases_in_words
from ffp.problem.instance import Instance

_MOST_LISTED = 6


def rules_in_words(instance: Instance) -> str | None:
    """None for the plain game. The objective is not among them."""
    rules = instance.rules
    budget = rules.budget and ",".join(map(str, rules.budget))
    parts = [
        instance.graph.directed and "directed",
        budget and f"budget {budget}{' repeated' * rules.cycle}",
        rules.values and "values",
        rules.undefendable and f"{len(rules.undefendable)} undefendable",
        rules.protect and f"{len(rules.protect)} protected",
        rules.save and f"save {rules.save}",
        rules.times and rules.times.words,
        rules.round_length and f"rounds of {in_words(rules.round_length)}",
        rules.releases and _releases(instance),
        rules.until and f"until {in_words(rules.until)}",
        rules.delay and f"delay {in_words(rules.delay)}",
        rules.margin and f"margin {in_words(rules.margin)}",
        rules.draw and rules.draw.words,
        rules.chance and rules.chance.words,
        rules.infectious and f"infectious for {rules.infectious}",
        rules.seen_after and f"seen after {rules.seen_after}",
        rules.efficacy and f"efficacy {in_words(rules.efficacy)}",
        rules.in_advance and f"{rules.in_advance} in advance",
        rules.immune and f"{len(rules.immune)} immune",
    ]
    return "; ".join(part for part in parts if isinstance(part, str)) or None


def _releases(instance: Instance) -> str:
    releases = instance.rules.releases or ()
    if len(releases) <= _MOST_LISTED:
        return f"releases {releases_in_words(releases)}"
    first, last = (in_words(releases[place][0]) for place in (0, -1))
    total = sum(count for _, count in releases)
    return f"{total} firefighters in {len(releases)} releases from {first} to {last}"


def firefighters_in_words(instance: Instance) -> str:
    """With the other rules after them."""
    parts = [f"D = {instance.firefighters}" * instance.has_firefighters, rules_in_words(instance)]
    return "; ".join(filter(None, parts)) or "no goal"
