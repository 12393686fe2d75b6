from collections.abc import Iterable, Sequence

_GENERATED = "<!-- Written by `python -m nmsim.reference docs`. Edit nmsim/reference/ instead. -->"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def page(title: str, blocks: Iterable[str]) -> str:
    return "\n\n".join([f"# {title}", _GENERATED, *(b.strip() for b in blocks if b)]) + "\n"
