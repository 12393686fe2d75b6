"""From the paths that a user gives to the files to read: globs, folders and archives."""

import fnmatch
import glob
import os
import re
from collections.abc import Callable, Iterator, Sequence
from urllib.parse import quote

import pyarrow as pa

from nmsim.feeds.formats import SymbolList, open_feed
from nmsim.feeds.lobster.order_book_file import is_book, stem
from nmsim.feeds.options import ReadOptions
from nmsim.inputs.archives import PACKED_SUFFIX, is_data, is_note
from nmsim.inputs.errors import InputError
from nmsim.inputs.input_file import MEMBER, InputFile, list_members, split_member
from nmsim.inputs.text import printable
from nmsim.inputs.uris import concealed, is_uri, open_uri

MOST_FILES = 20_000

Remark = Callable[[str], None]  # told what is left out

_OF_A_RUN = re.compile(r"(quotes|trades)/part-\d+\.parquet")
_IN_A_RUN = re.compile(r"(|.*/)(_nmsim_work/.*|(quotes|trades|nbbo)/part-\d+\.parquet)")
_KEPT_PARSE = re.compile(r"(|.*/)[0-9a-f]{32}/(input-[\d-]+|parsed\.msgpack)")
_CONTAINER = re.compile(rf"(\.(csv|tsv|psv|txt|parquet|pq|dbn))?({PACKED_SUFFIX})*$", re.IGNORECASE)


def data_files(
    paths: Sequence[str], sample: bool = False, remark: Remark = lambda _: None
) -> list[str]:
    """The files to read, in order. Of an archive with several, each is `archive::member`.

    For a `sample`, a compressed tar is not unpacked to its end to learn what it holds.
    """
    files = [each for path in stored_files(paths, remark) for each in _within(path, sample, remark)]
    # A shell's * gives LOBSTER's order book files too, and their message files will find them.
    messages = {stem(file) for file in files if not is_book(file)}
    return [file for file in files if not (is_book(file) and stem(file) in messages)]


def stored_files(paths: Sequence[str], remark: Remark = lambda _: None) -> list[str]:
    """With globs and folders replaced by their files. Any other path is left for its reader."""
    found: list[str] = []
    paths = list(map(concealed, paths))
    taken = set(map(_identity, paths))
    for path in paths:
        files = _expanded(path, remark)
        if files is None:
            found.append(path)
        else:
            found += (file for file in files if _identity(file) not in taken)
            taken.update(map(_identity, files))
    return found


def _identity(path: str) -> str:
    return path if is_uri(path) else os.path.realpath(os.path.expanduser(path))


def _expanded(path: str, remark: Remark) -> list[str] | None:
    if (names := _listing(path)) is not None:
        return _of_folder(path, names, remark)
    if not _is_pattern(path):
        return None
    files, matched = [], []
    for match in _matches(path):
        if "**" not in path and (names := _listing(match)) is not None:
            files += _of_folder(match, names, remark)
        elif not os.path.isdir(match):
            matched.append((os.path.basename(match), match))
    files += _playable(matched, remark)
    if not files:
        raise InputError(f"{path}: no file of market data matches this pattern")
    return _checked(path, files)


def _of_folder(path: str, names: list[str], remark: Remark) -> list[str]:
    runs = {found[1] for found in map(_IN_A_RUN.fullmatch, names) if found}
    runs = {
        run
        for run in runs
        if any(name.startswith((f"{run}summary.json", f"{run}_nmsim_work/")) for name in names)
    }
    if "" in runs:
        if "summary.json" not in names:
            raise InputError(f"{path}: this run is not finished")
        files = [_joined(path, name) for name in names if _OF_A_RUN.fullmatch(name)]
        files = [file for file in files if _has_rows(file)]
    else:
        for run in sorted(runs):  # or `nmsim replay . --out run` would play its own last output
            remark(f"{_joined(path, run)}: left out: a run folder is played only if it is named")
        kept = [name for name in names if not name.startswith(tuple(runs))]
        kept = [name for name in kept if not _KEPT_PARSE.fullmatch(name)]
        files = _playable([(name, _joined(path, name)) for name in kept], remark)
    if not files:
        raise InputError(f"{path}: this folder has no market data")
    return _checked(path, files)


def _within(path: str, sample: bool, remark: Remark) -> list[str]:
    members: list[str] = []
    if not split_member(path)[1]:
        try:
            members, whole = list_members(path, sample)
        except InputError:
            if not sample:  # else it is refused in its turn, after the files that can be read
                raise
            whole = True
        if not whole:
            remark(f"{path}: a compressed tar has no index, and may hold more than is shown")
    if sum(map(is_data, members)) < 2:
        return [path]
    ordered = sorted(members, key=_natural)
    files = _playable([(name, f"{path}{MEMBER}{name}") for name in ordered], remark)
    if not files:
        raise InputError(f"{path}: this archive has no market data")
    return _checked(path, files)


def _playable(files: list[tuple[str, str]], remark: Remark) -> list[str]:
    """Of names and their paths. A file of unknown format stays, so that it stops the run."""
    kept, messages = [], {stem(name) for name, _ in files if is_data(name)}
    for name, path in files:
        if is_note(name):
            continue
        if is_book(name) and stem(name) in messages:
            continue
        if re.search(r"_orderbook_\d+$", stem(name)) and is_book(name):
            remark(f"{path}: left out: LOBSTER's order book file, without its message file")
        elif _is_symbol_list(path):
            remark(f"{path}: left out: a list of symbols, which --symbol-file reads")
        else:
            kept.append(path)
    return kept


def _is_symbol_list(path: str) -> bool:
    try:
        open_feed(path, ReadOptions())
    except InputError as error:
        return isinstance(error, SymbolList)
    return False


def _has_rows(path: str) -> bool:
    from pyarrow.parquet import read_metadata

    with InputFile(path) as source, source.explained():
        return bool(read_metadata(source.seekable()).num_rows)


def _checked(path: str, files: list[str]) -> list[str]:
    if len(files) > MOST_FILES:
        raise InputError(f"{path}: more than the limit of {MOST_FILES:,} files")
    seen: dict[str, str] = {}
    for file in files:
        if (twin := seen.setdefault(_CONTAINER.sub("", file, 1), file)) != file:
            raise InputError(
                f"{twin} and {file} seem to be the same data, which would be played twice: "
                "name the files that you want"
            )
    return files


def _is_pattern(path: str) -> bool:
    if is_uri(path):
        return "*" in path
    stored = os.path.expanduser(split_member(path)[0])
    return re.search(r"[*?[]", stored) is not None and not os.path.exists(stored)


def _matches(pattern: str) -> list[str]:
    if not is_uri(pattern):
        return sorted(glob.glob(os.path.expanduser(pattern), recursive=True), key=_natural)
    folder = pattern.partition("*")[0].rpartition("/")[0]
    wanted = pattern[len(folder) + 1 :]
    return [
        _joined(folder, name)
        for name in _listing(folder) or ()
        if fnmatch.fnmatchcase(name, wanted.replace("**/", "*"))
        and ("**" in wanted or name.count("/") == wanted.count("/"))
    ]


def _listing(path: str) -> list[str] | None:
    """The files in a folder and below it, or None if it is no folder."""
    if is_uri(path):
        names = _remote(path)
    elif os.path.isdir(local := os.path.expanduser(path)):
        names = []
        for name in _walk(local, "", {os.path.realpath(local)}):
            names.append(name)
            if len(names) > MOST_FILES:
                raise InputError(f"{path}: more than the limit of {MOST_FILES:,} files")
    else:
        return None
    return names and sorted(names, key=_natural)


def _walk(folder: str, prefix: str, visited: set[str]) -> Iterator[str]:
    """Links are followed, each folder once. Unlike `os.walk`, it hides no unreadable folder."""
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    for entry in entries:
        if not entry.is_dir():
            yield prefix + entry.name
        elif not entry.name.startswith(".") and (real := os.path.realpath(entry)) not in visited:
            visited.add(real)
            yield from _walk(entry.path, f"{prefix}{entry.name}/", visited)


def _remote(uri: str) -> list[str] | None:
    from pyarrow import fs

    if _is_pattern(uri):
        return None
    try:
        filesystem, root = open_uri(uri)
        if filesystem.get_file_info(root).type != fs.FileType.Directory:
            return None
        found = filesystem.get_file_info(fs.FileSelector(root, recursive=True))
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{uri}: cannot be read: {printable(str(error))}") from None
    return [each.path[len(root) :].lstrip("/") for each in found if each.is_file]


def _joined(folder: str, name: str) -> str:
    if not is_uri(folder):
        return os.path.join(folder, name)
    return f"{folder.rstrip('/')}/{quote(name, '/=')}"


def _natural(name: str) -> list[tuple[int, str]]:
    """part-2 comes before part-10."""
    return [(int(number or -1), rest) for number, rest in re.findall(r"([0-9]*)([^0-9]*)", name)]
