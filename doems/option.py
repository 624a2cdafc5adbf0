"""The declaration of one option, from which its form field, flag and JSON parameter are made."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

# A "guess" is a switch that is neither on nor off until the user says so.
Kind: TypeAlias = Literal["text", "number", "switch", "guess", "choice", "file"]


@dataclass(frozen=True)
class Option:
    """`label` and `help` are read on a page, in `--help` and in the API's description alike."""

    name: str
    label: str
    help: str = ""
    kind: Kind = "text"
    example: str = ""
    # The value of an option that was left out. None leaves the choice to the library.
    default: object = None
    # Each word that a choice takes, with its meaning.
    choices: Mapping[str, str] = field(default_factory=dict)
    # The height of a text's box on a page. A text with no rows has a single line.
    rows: int = 0
    # The extensions that a browser offers for a file.
    file_types: tuple[str, ...] = ()
    # A hidden option has no control on a page: links and programs give it.
    hidden: bool = False

    # The rest concern the command line alone.
    has_flag: bool = True
    # What the flag means if no value follows it.
    bare_flag: str | None = None
    # The flag may be repeated, and its values add up.
    repeatable: bool = False
    # The flag takes the name of a file as well as the text itself.
    takes_path: bool = False
