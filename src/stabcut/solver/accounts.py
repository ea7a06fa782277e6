"""What each rule and each engine has spent and gained in a run."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass
class RuleAccount:
    seconds: float = 0.0
    removed: int = 0


@dataclass
class EngineAccount:
    """`raised` is what it added to the best set, and `lowered` what it took off the bound."""

    seconds: float = 0.0
    raised: float = 0
    lowered: float = 0
    work: float = 0


class Accounts:
    def __init__(self) -> None:
        self.rules: dict[str, RuleAccount] = {}
        self.engines: dict[str, EngineAccount] = {}

    def add_rules(self, accounts: Iterable[tuple[str, int, int]]) -> None:
        for name, work, removed in accounts:
            account = self.rules.setdefault(name, RuleAccount())
            account.seconds += work / 1e9
            account.removed += removed

    def add_turn(self, name: str, seconds: float, raised: int, lowered: int, work=0) -> None:
        account = self.engines.setdefault(name, EngineAccount())
        account.seconds += seconds
        account.raised += raised
        account.lowered += lowered
        account.work += work
