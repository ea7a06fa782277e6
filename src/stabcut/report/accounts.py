"""The table of `solve --verbose`."""

from collections.abc import Iterator

from stabcut._text import number_text
from stabcut.search.accounts import Accounts


def account_lines(accounts: Accounts) -> Iterator[str]:
    if not (accounts.rules or accounts.engines):
        yield "no rule and no engine had a step: the first short search or bound was enough"
    if accounts.rules:
        yield f"{'rule':<24}{'seconds':>9}{'vertices removed':>20}"
    for name, rule in accounts.rules.items():
        yield f"{name:<24}{rule.seconds:9.2f}{rule.removed:20,}"
    if accounts.engines:
        yield f"{'engine':<24}{'seconds':>9}{'gain of the set':>20}{'gain of the bound':>20}"
    for name, engine in accounts.engines.items():
        gains = "".join(f"{number_text(gain):>20}" for gain in (engine.raised, engine.lowered))
        yield f"{name:<24}{engine.seconds:9.2f}{gains}"
