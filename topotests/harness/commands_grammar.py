# SPDX-License-Identifier: GPL-2.0-or-later
"""Random sentences in the syntax that FRR's `list` prints.

    a b       both           [a|b]    one or none     (1-9)   a number
    <a|b>     one of them    {a|b}    one or more     A...    one or more values
    NAME      a value        ![a]     optional, but only after `no`
"""

from __future__ import annotations

import random
import re
from dataclasses import dataclass
from typing import Callable

TOKEN = re.compile(r"\(-?\d+ ?- ?-?\d+\)|!\[|[][<>{}|]|[^][<>{}|()\s!]+")
RANGE = re.compile(r"\((-?\d+) ?- ?(-?\d+)\)")
CLOSING = {"<": ">", "[": "]", "![": "]", "{": "}"}
PLACEHOLDER = re.compile(r"[A-Z][-_A-Z:0-9./]+|\(.*\)")

# Gives a value for a placeholder, such as IFNAME or (1-9), that follows these words.
Values = Callable[[str, list[str]], str]


@dataclass
class Group:
    opening: str
    alternatives: list[list[Group | str]]


def parse(syntax: str) -> Group:
    stack = [Group("<", [[]])]
    for token in TOKEN.findall(syntax):
        group = stack[-1]
        if token in CLOSING:
            stack.append(Group(token, [[]]))
            group.alternatives[-1].append(stack[-1])
        elif token == CLOSING[group.opening]:
            stack.pop()
        elif token == "|":
            group.alternatives.append([])
        elif token.strip("."):
            group.alternatives[-1].append(token.removesuffix("..."))
    if len(stack) != 1:
        raise ValueError(f"the brackets of '{syntax}' do not match")
    return stack[0]


def sentence(syntax: str, chance: random.Random, values: Values) -> str:
    words: list[str] = []

    def is_left_out(group: Group) -> bool:
        optional = group.opening == "[" or (group.opening == "![" and "no" in words)
        return optional and chance.random() < 0.6

    def expand(part: Group | str) -> None:
        if isinstance(part, str):
            words.append(values(part, words) if PLACEHOLDER.fullmatch(part) else part)
        elif not is_left_out(part):
            most = len(part.alternatives) if part.opening == "{" else 1
            for chosen in chance.sample(part.alternatives, chance.randint(1, most)):
                for each in chosen:
                    expand(each)

    expand(parse(syntax))
    return " ".join(words)
