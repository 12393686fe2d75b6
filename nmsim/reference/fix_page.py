"""docs/fix-dialects.md, from the tables that the server reads orders by."""

from nmsim.fix.dialects.cboe import CBOE
from nmsim.fix.dialects.nyse import NYSE
from nmsim.fix.dialects.table import Dialect, Tag
from nmsim.reference.markdown import page, table

_INTRODUCTION = """
These are the tags of each dialect; [FIX](fix.md) says how to connect. A row is from the venue's own
specification unless it is marked. For Cboe that is the binary protocol BOE 2.3.7, which names each
FIX tag, since we have not seen the FIX specification itself. For the NYSE it is Pillar FIX 5.15,
which is later than the rules that nmsim models. Tags' names, the lists of each message's tags and
the reasons' codes are partly second-hand. An order with anything that is not modelled is rejected.
"""


def fix_page() -> str:
    parts = [_INTRODUCTION.strip()]
    for title, dialect in (("Cboe", CBOE), ("NYSE", NYSE)):
        parts += [f"## {title}", *_tables(dialect)]
    return page("FIX dialects", parts)


def _tables(dialect: Dialect) -> list[str]:
    heads = ["Tag", "Value", "Meaning", "Standing"]
    terms, others = (
        [row for number, tag in sorted(tags.items()) for row in _rows(number, tag)]
        for tags in (dialect.terms, dialect.others)
    )
    messages = [
        [f"`{type}` {each.name}", " ".join(map(str, each.required))]
        for type, each in dialect.messages.items()
        if each.required
    ]
    reasons = [[cause or "any other", f"`{code}`"] for cause, code in dialect.reasons.items()]
    return [
        *("### An order's tags", table(heads, terms), "### Other tags", table(heads, others)),
        *("### Required tags", table(["Message", "Tags"], messages)),
        *("### Codes in tag 58", table(["Rule or cause", "Code"], reasons)),
    ]


def _rows(number: int, tag: Tag) -> list[list[str]]:
    term = f"`{tag.term}`. " if tag.term else ""
    meaning = (term + tag.meaning).strip() if tag.modelled else "Not modelled."
    rows = [[f"{number} {tag.name}", "", meaning, tag.standing]]
    for code, value in tag.values.items():
        words = ", ".join(f"{key}: {each}".lower() for key, each in (value.words or {}).items())
        effect = " (not modelled)" if value.words is None else f" (`{words}`)" if words else ""
        rows.append(["", f"`{code}`", value.meaning + effect, value.standing])
    return rows
