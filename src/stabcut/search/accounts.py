"""What each rule and each engine has spent and gained in a run."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction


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


@dataclass
class Accounts:
    rules: dict[str, RuleAccount] = field(default_factory=dict)
    engines: dict[str, EngineAccount] = field(default_factory=dict)
    work: float = 0

    def add_rules(self, accounts: Iterable[tuple[str, int, float, int]]) -> None:
        for name, _, seconds, removed in accounts:
            account = self.rules.setdefault(name, RuleAccount())
            account.seconds += seconds
            account.removed += removed

    def add_step(self, name: str, work: float, seconds: float, raised: int, lowered: int) -> None:
        self.work += work
        account = self.engines.setdefault(name, EngineAccount())
        account.seconds += seconds
        account.raised += raised
        account.lowered += lowered

    def in_units_of(self, unit: Fraction) -> Accounts:
        engines = {
            name: replace(account, raised=float(unit * account.raised), lowered=float(unit * account.lowered))
            for name, account in self.engines.items()
        }
        return Accounts(self.rules, engines, self.work)
