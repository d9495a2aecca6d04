"""Check a serial STIL file with Semi-ATE's parser, and write what kyupy finds in it as JSON.

Usage: read_stil.py PATTERNS.stil FOUND.json
"""

import json
import re
import sys
from pathlib import Path
from typing import Any, TypedDict
from urllib.parse import unquote

from kyupy import stil  # type: ignore[import-not-found, import-untyped, unused-ignore]
from Semi_ATE.STIL.parsers.STILParser import (  # type: ignore[import-not-found, import-untyped, unused-ignore]
    STILParser,
)

# What kyupy keeps of a call's arguments: the data, and its offset in the file.
Arguments = dict[str, tuple[str, int]]


class Pattern(TypedDict):
    """Values by the name of their signal."""

    load: dict[str, str]
    capture: dict[str, str]
    unload: dict[str, str]


def check_syntax_and_semantics(path: str) -> None:
    parser = STILParser(path)
    parser.parse_syntax(preprocess_include=False)
    parser.parse_semantic()
    if not parser.is_parsing_done:
        sys.exit("Semi-ATE's parser refuses the file")


def split_clock_lists(text: str) -> str:
    """The standard lets a ScanMasterClock have a list, but kyupy takes one name in each."""
    return re.sub(
        r'ScanMasterClock((?: "[^"]*")+);',
        lambda found: " ".join(f"ScanMasterClock {name};" for name in found[1].split()),
        text,
    )


def at_ports(arguments: Arguments, ports: dict[str, str]) -> dict[str, str]:
    return {unquote(name): data for name, (data, _) in arguments.items() if name in ports}


def by_signal(arguments: Arguments, groups: dict[str, list[str]]) -> dict[str, str]:
    return {
        unquote(signal): value
        for group, (data, _) in arguments.items()
        for signal, value in zip(groups[group], data, strict=True)
    }


def all_patterns(file: Any) -> list[Pattern]:
    """kyupy's own list lacks the tests of the chains, which have no capture, so those come from its calls."""
    captured = iter(file.patterns)
    patterns: list[Pattern] = []
    for call, following in zip(file.calls, file.calls[1:], strict=False):
        if call.name != "load_unload":
            continue
        if following.name == "load_unload":
            load, capture, unload = call.parameters, {}, following.parameters
        else:
            load, _, capture, unload = next(captured)
        patterns.append(
            Pattern(
                load=at_ports(load, file.si_ports),
                capture=by_signal(capture, file.signal_groups),
                unload=at_ports(unload, file.so_ports),
            )
        )
    return patterns


def main(path: str, result: str) -> None:
    check_syntax_and_semantics(path)
    file = stil.parse(split_clock_lists(Path(path).read_text()))
    chains = [[unquote(name) for name in chain] for chain in file.scan_chains.values()]
    Path(result).write_text(json.dumps({"chains": chains, "patterns": all_patterns(file)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
