"""A report's tables in LaTeX, for `\\input` or for copying one by one."""

from collections.abc import Iterator, Sequence

from core.display.table import rests_on_cap
from core.report.blocks import Table

_PREAMBLE = r"""% Tables from Stopout. They need \usepackage{array,booktabs,longtable} and
% \usepackage[T1]{fontenc}. Scripts other than Latin need XeLaTeX or LuaLaTeX, and a font."""
# The braces keep a bracket or a star at the start of a row from being read as part of \\.
_ESCAPES = str.maketrans(
    {
        **{each: "\\" + each for each in "&%$#_{}"},
        **{each: "{" + each + "}" for each in "[]*"},
        **{chr(code): " " for code in (*range(32), 127)},
        **{
            greek: f"$\\{name}$"
            for greek, name in zip("αβγ", ("alpha", "beta", "gamma"), strict=True)
        },
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\textquotedbl{}",
        "−": "$-$",
    }
)
_CHARACTERS_ACROSS = {"footnotesize": 82, "scriptsize": 90, "tiny": 105}


def latex_tables(tables: Sequence[Table]) -> str:
    return "\n\n".join([_PREAMBLE, *("\n".join(_table(table)) for table in tables)]) + "\n"


def _escaped(text: str) -> str:
    result = text.translate(_ESCAPES)
    for pair in ("--", "''", ",,"):
        while pair in result:
            result = result.replace(pair, f"{pair[0]}{{}}{pair[1]}")
    return result


def _cell(text: str) -> str:
    indent, own = r"\quad " * text.startswith("  "), _escaped(text.strip())
    return indent + (rf"\emph{{{own}}}" if rests_on_cap(text) else own)


def _table(table: Table) -> Iterator[str]:
    def row(texts: Sequence[str]) -> str:
        return " & ".join(map(_cell, texts)) + r" \\"

    head = [r"\toprule", row(table.headers), r"\midrule"]
    size, columns = _layout(table)
    yield rf"\begingroup\{size}\setlength{{\tabcolsep}}{{3pt}}"
    yield rf"\begin{{longtable}}{{{columns}}}"
    yield rf"\caption{{{_escaped(table.caption)}}} \\"
    yield from [*head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot"]
    yield from map(row, table.rows)
    yield r"\end{longtable}"
    if table.note:
        yield rf"\noindent {_escaped(table.note)}\par"
    yield r"\endgroup"


def _layout(table: Table) -> tuple[str, str]:
    """Chooses the largest type that breaks no number, and columns that wrap only if they must."""
    gap = 1.5
    natural, least = table.widths(lambda text: len(text) + gap)
    size = next((s for s, room in _CHARACTERS_ACROSS.items() if sum(least) <= room), "tiny")
    if sum(natural) <= _CHARACTERS_ACROSS[size]:
        return size, "".join("r" if is_numeric else "l" for is_numeric in table.is_numeric)
    widths = table.fitted_widths(natural, least, _CHARACTERS_ACROSS[size])
    return size, "".join(
        rf">{{\ragged{'left' if is_numeric else 'right'}\arraybackslash}}"
        rf"p{{\dimexpr{width / sum(widths):.3f}\linewidth-2\tabcolsep}}"
        for width, is_numeric in zip(widths, table.is_numeric, strict=True)
    )
