"""An instance's rules in a few words."""

from ffp.problem.instance import Instance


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
    ]
    return "; ".join(part for part in parts if isinstance(part, str)) or None


def firefighters_in_words(instance: Instance) -> str:
    """With the other rules after them."""
    parts = [f"D = {instance.firefighters}" * instance.has_firefighters, rules_in_words(instance)]
    return "; ".join(filter(None, parts)) or "no goal"
