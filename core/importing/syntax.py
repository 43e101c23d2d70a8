"""How a message names an import choice: as a Python argument, a command's flag, or a label."""

from collections.abc import Callable, Mapping
from enum import Enum, auto

from core.errors import InputError
from core.importing.recipe import RECIPE_SPECS
from core.importing.words.rule_words import LIMIT


class Syntax(Enum):
    PYTHON = auto()
    COMMAND = auto()
    WINDOW = auto()


class RecipeError(InputError):
    """An error that an import choice would settle. Its message is in Python's syntax."""

    wordings: Mapping[Syntax, str]


def recipe_error(wording: Callable[[Syntax], str]) -> RecipeError:
    error = RecipeError(wording(Syntax.PYTHON))
    error.wordings = {syntax: wording(syntax) for syntax in Syntax}
    return error


def missing_choice(problem: str, option: str, role: str | None = None) -> RecipeError:
    return recipe_error(lambda syntax: f"{problem} Give {choices(syntax, option, role)}.")


def worded(error: InputError, syntax: Syntax) -> str:
    return error.wordings[syntax] if isinstance(error, RecipeError) else str(error)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def choices(syntax: Syntax, option: str | None, role: str | None) -> str:
    """Spell out how to give the column for a role, a field of the recipe, or either."""
    of_role, of_option, place = _SPELLINGS[syntax]
    ways = [of_role.format(role)] if role else []
    if option:
        ways.append(_LISTS[option][syntax] if option in _LISTS else of_option(option))
    return " or ".join(ways) + place


def placeholder(option: str) -> str:
    """Return the word that stands for an option's value in a message, such as N or NAME."""
    kind = float if option == LIMIT else RECIPE_SPECS[option].kind
    return {int: "N", float: "N", str: "NAME"}.get(kind, kind.__name__.upper())


def _as_flag(option: str) -> str:
    spec = RECIPE_SPECS[option]
    if spec.kind is bool:
        return f"{flag(option)} or {flag(f'no_{option}')}" if spec.optional else flag(option)
    return f"{flag(option)} {'|'.join(map(str, spec.choices)) or placeholder(option)}"


def _as_argument(option: str) -> str:
    spec = RECIPE_SPECS[option]
    if spec.kind is bool:
        return f"{option}=True or False" if spec.optional else f"{option}=True"
    return f"{option}={' or '.join(map(repr, spec.choices)) or placeholder(option)}"


def _as_label(option: str) -> str:
    return f"“{RECIPE_SPECS[option].label}”"


# The choices that hold several names, in the order of `Syntax`.
_LISTS = {
    option: dict(zip(Syntax, spellings, strict=True))
    for option, spellings in {
        "sheets": ("sheets=[NAME]", "--sheet NAME", "the sheets"),
        "ignore": ("ignore=[HEADER]", "--ignore HEADER", "the columns and facts to ignore"),
        "keep": (
            "keep={HEADER: [VALUE]}, drop={HEADER: [VALUE]} or ignore=[HEADER]",
            "--keep HEADER=VALUE, --drop HEADER=VALUE or --ignore HEADER",
            "the rows to keep",
        ),
        "negative": (
            "negative={HEADER: [VALUE]} or ignore=[HEADER]",
            "--negative HEADER=VALUE or --ignore HEADER",
            "the rows with negative prices",
        ),
    }.items()
}


_SPELLINGS = {
    Syntax.PYTHON: ("columns={{'{}': HEADER}}", _as_argument, " in the Recipe"),
    Syntax.COMMAND: ("--column {}=HEADER", _as_flag, ""),
    Syntax.WINDOW: ("the {} column", _as_label, " when importing"),
}
