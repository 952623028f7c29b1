"""Reads a miner's result: SPMF's or cSPADE's lines, or any format that we write."""

import json
import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import partial
from numbers import Integral
from typing import NamedTuple

from ..errors import InputError
from .spmf import unquoted
from .table import COVER_MARK
from .writer import FORMAT_VERSION, PARTIAL_MARK

_SPMF = re.compile(r"(.*?)\s#SUP:\s*([0-9]{1,18})(?:\s+#OTHER: ([0-9]{1,18}))?(?:\s+#[A-Z].*)?")
_CSPADE = re.compile(r"(.*?)\s--\s+([0-9]{1,18})(?:\s+[0-9]+)*")
_TABLE = re.compile(r"([0-9]{1,18})\s+[0-9.]+%\s+(.+)")
_CONTRAST = re.compile(r"([0-9]{1,18})\s+\S+\s+(.+)")
_CSV = re.compile(r'("(?:[^"]|"")++"|[^",]+),"?([0-9]{1,18})"?(?:,"?([0-9]{1,18}))?(?:[", .].*)?')
_SHOWN_ITEM = re.compile(r'"(?:\\.|[^"\\])*"|\S+')


class Reported(NamedTuple):
    items: tuple[Hashable, ...]
    support: int
    place: str  # such as "line 7"
    other_support: int | None = None


@dataclass
class Claim:
    """What a miner says that the patterns are."""

    patterns: list[Reported] = field(default_factory=list)
    partial: bool = False
    with_itemsets: list[Reported] = field(default_factory=list)  # an itemset is its items, joined by spaces


Line = tuple[list[list[str]], int, str | None]  # its itemsets, its support, and that in the other class


def parse_result(text: str, source: str) -> Claim:
    if re.match(r'\s*\{\s*"', text):
        return _from_json(text, source)
    claim = Claim(partial=PARTIAL_MARK in text.split("\n"))
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    # An item may start with # too, but then the line has a support.
    lines = [
        (n, line) for n, line in lines if line and (line[0] not in "#%@" or "#SUP:" in line or " -- " in line)
    ]
    parse, example, header_lines = _line_format(lines[0][1] if lines else "")
    for number, line in lines[header_lines:]:
        try:
            itemsets, support, other = parse(line)
            other_support = None if other is None else int(other)
            if not itemsets or not all(itemsets):
                raise ValueError(line)
        except ValueError:
            raise InputError(
                f"{source}, line {number}: {line[:60]!r} is not a pattern with its support. "
                f"Write it as in {example!r}."
            ) from None
        kind = claim.with_itemsets if any(len(itemset) > 1 for itemset in itemsets) else claim.patterns
        kind.append(Reported(tuple(map(" ".join, itemsets)), support, f"line {number}", other_support))
    return claim


def of_pairs(pairs: Iterable[object], source: str) -> Claim:
    """Patterns from Python: (items, support) pairs, or a mapping from items to support."""
    claim = Claim(partial=getattr(pairs, "complete", True) is False and hasattr(pairs, "patterns"))
    for number, pair in enumerate(pairs.items() if hasattr(pairs, "items") else pairs, 1):
        try:
            items, support = tuple(pair[0]), pair[1]
            if not items or not isinstance(support, Integral) or isinstance(support, bool):
                raise ValueError(pair)
            hash(items)
        except (TypeError, ValueError, LookupError):
            raise InputError(
                f"{source}, pattern {number}: {pair!r:.60} is not (items, support). Give such pairs."
            ) from None
        claim.patterns.append(
            Reported(items, int(support), f"pattern {number}", getattr(pair, "other_support", None))
        )
    return claim


def _line_format(first: str) -> tuple[Callable[[str], Line], str, int]:
    """How to parse a line, an example of one, and the lines of the header."""
    if first.split()[:2] == ["support", "share"]:
        return partial(_table, "other" in first), "4  100.0%  a b", 1
    if re.match('"?pattern"?,"?support', first):
        return partial(_csv, "other_support" in first), '"a b",4', 1
    if "#SUP:" not in first and _CSPADE.fullmatch(first):
        return _cspade, "a -> b -- 4 4", 0
    return _spmf, "a -1 b -1 #SUP: 4", 0


def _groups(pattern: re.Pattern[str], line: str) -> tuple[str, ...]:
    if not (match := pattern.fullmatch(line)):
        raise ValueError(line)
    return match.groups()


def _spmf(line: str) -> Line:
    items, support, other = _groups(_SPMF, line)
    if "-1" not in items.split():
        return [[token] for token in items.split()], int(support), other
    parts = [part.strip() for part in re.split(r"(?<!\S)-1(?!\S)", items)]
    if parts[-1] in ("", "-2"):
        parts.pop()
    return (
        [part.split() if (item := unquoted(part)) is None else [item] for part in parts],
        int(support),
        other,
    )


def _cspade(line: str) -> Line:
    items, support = _groups(_CSPADE, line)
    return [itemset.split() for itemset in items.split(" -> ")], int(support), None


def _shown(items: str) -> list[list[str]]:
    return [[json.loads(item) if item[0] == '"' else item] for item in _SHOWN_ITEM.findall(items)]


def _table(contrasts: bool, line: str) -> Line:
    support, rest = _groups(_TABLE, line.partition(COVER_MARK)[0])
    other, items = _groups(_CONTRAST, rest) if contrasts else (None, rest)
    return _shown(items), int(support), other


def _csv(contrasts: bool, line: str) -> Line:
    # A cover may be longer than the csv module's cells.
    items, support, other = _groups(_CSV, line)
    return (
        _shown(items[1:-1].replace('""', '"') if items[0] == '"' else items),
        int(support),
        other if contrasts else None,
    )


def _from_json(text: str, source: str) -> Claim:
    try:
        saved = json.loads(text)
        version, patterns = saved["format_version"], saved["patterns"]
        if version > FORMAT_VERSION:
            raise InputError(f"{source} has format version {version}, newer than this program. Upgrade it.")
        claim = of_pairs(((p.get("items"), p.get("support")) for p in patterns), source)
        pairs = zip(claim.patterns, patterns, strict=True)
        claim.patterns = [pattern._replace(other_support=p.get("other_support")) for pattern, p in pairs]
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: this is not JSON ({error.msg}). Mend it.") from None
    except InputError:
        raise
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError):
        raise InputError(
            f"{source}, line 1: this JSON lacks a format_version or a list of patterns. "
            "Write it as mine does."
        ) from None
    claim.partial = saved.get("complete") is False
    return claim
