"""The exceptions. Each message names the cause and, where there is one, the remedy."""
import re


class Error(Exception):
    """The base of all that matchstream raises."""


class UsageError(Error, ValueError):
    """The request is wrong: an unknown name, a value out of range, options that contradict each other."""


class InputError(Error, ValueError):
    """An input is missing, malformed, ambiguous or damaged."""


class ResourceError(Error):
    """The memory budget or the disk is too small, or a read or write failed."""


_SWITCHES = ("bipartite|header|row-names|drop-zeros|weighted|largest|minimize|perfect|paper-constants|passes-only|"
             "abs|f")
_OTHERS = ("format|columns|delimiter|encoding|member|repeats|memory|tmp-dir|threads|seed|epsilon|max-passes|"
           "time-limit|edges-per-vertex|arboricity|capacity|capacities|certificate|cover|initial|checkpoint|order|"
           "gamma|copies|beta|lambda|section|a")
_RENAMED = {"abs": "absolute", "f": "overwrite", "a": "algorithm", "lambda": "lambda_"}
_WORD_VALUES = ("edgelist|csv|tsv|matrix|updates|sif|lgl|adjlist|bin32|min|max|sum|random|space|tab|degree-sum|"
                "vertex-sample-dynamic")
_FLAG = re.compile(rf"(?<![^\s(])--?(?:(?P<no>no-)?(?P<switch>{_SWITCHES})|(?P<other>{_OTHERS})"
                   rf"(?: (?P<value>\d+(?:,\d+)*M?|'.'|{_WORD_VALUES}))?)(?![\w-])")


def _keyword(flag: re.Match[str]) -> str:
    name = flag["switch"] or flag["other"]
    name = _RENAMED.get(name, name.replace("-", "_"))
    if flag["switch"]:
        return f"{name}={not flag['no']}"
    value = flag["value"]
    if value is None:
        return f"{name}="
    return f"{name}={value}" if value.isdigit() or value.startswith("'") else f'{name}="{value}"'


def with_keywords(message: str) -> str:
    """The library's message, with keywords in the place of the command's flags."""
    return _FLAG.sub(_keyword, message)
