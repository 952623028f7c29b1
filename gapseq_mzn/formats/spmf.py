"""SPMF's format: -1 ends an itemset, and -2 a sequence."""

import logging
import re
from collections.abc import Hashable, Iterator
from dataclasses import replace
from pathlib import Path

from ..database import Database
from ..errors import InputError
from .writer import Writer

log = logging.getLogger(__name__)


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(re.finditer("(?m)^.*", text), 1):
        if (tokens := line[0].split()) and tokens[0][0] not in "@#%":
            yield number, tokens


def recognise(text: str) -> bool:
    first = next((tokens for _, tokens in _rows(text) if tokens != ["-2"]), [])
    if first[-2:] == ["-1", "-2"]:
        return True
    return "-1" in first and all(tokens[-1] == "-2" for _, tokens in _rows(text))


def read(text: str, path: Path) -> Database:
    declarations = (re.fullmatch(r"@ITEM=([^=]+)=(.+)", line.strip()) for line in text.split("\n"))
    names = {match[1]: match[2] for match in declarations if match}
    sequences, ticks = [], []
    timed = itemsets = False
    for number, tokens in _rows(text):
        if tokens[-1] != "-2" or tokens.count("-2") > 1:
            raise InputError(
                f"{path}, line {number}: an SPMF sequence has one -2, at its end. "
                "Mend it, or try --format lines."
            )
        sequence, tick, in_itemset = [], 1, 0
        for token in tokens[:-1]:
            if token == "-1":
                tick, in_itemset = tick + 1, 0
            elif not in_itemset and token[0] == "<" and re.fullmatch(r"<-?[0-9]+>", token):
                timed = True
            else:
                sequence.append(names.get(token, token))
                ticks.append(tick)
                in_itemset += 1
                itemsets |= in_itemset > 1
        sequences.append(sequence)
    if itemsets:
        log.warning("%s has itemsets: each is one position, and a pattern takes one item from each", path)
    if timed:
        log.warning("%s has <t> times: they are not used, because a gap counts positions", path)
    return replace(Database.of(sequences, ticks), aliases=names)


class SpmfWriter(Writer):
    between = " -1 "

    def item(self, name: Hashable) -> str:
        text = str(name)
        if text in ("-1", "-2", "#SUP:") or text.split() != [text]:
            raise InputError(f"SPMF's format cannot hold the item {text!r}. Try --output-format json or csv.")
        return text

    def after(self, support: int) -> str:
        return f" -1 #SUP: {support}\n"
