"""A kind of drawn scenario. `ffp --help` reads these files, so they import no library."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from ffp.support.declarations import parse_fields


@dataclass(frozen=True)
class Draw(ABC):
    """Its fields are declared with `option`, and so become flags, keys and keywords.

    Methods plan against the instance's own times, the *forecast*. Trials then play that plan.
    """

    def __post_init__(self) -> None:
        parse_fields(self)

    @abstractmethod
    def times(self, instance: Any, trial: Any) -> Any:
        """Of each arc, in the user's unit. Only `trial.uniforms` may decide the luck.

        Times that change as the fire goes are a function instead, as `ChangingScenario` calls it.
        """

    @property
    def stated(self) -> dict[str, Any]:
        return {name: each for name, each in vars(self).items() if each is not None}

    @property
    def digest(self) -> dict[str, Any]:
        return self.stated

    @property
    def words(self) -> str:
        return "; ".join(f"{name.replace('_', ' ')} {each}" for name, each in self.stated.items())
