"""Finds the function in `fn`, and binds `meta` to it."""

from __future__ import annotations

import functools
import inspect
import linecache
import sys
import types
import typing
from typing import Any, Callable

import pandas as pd  # type: ignore[import-untyped]

from .channel import Unfit

Function = Callable[..., Any]
FILE = "<fn>"


def load(source: str, name: str | None, meta: dict[str, Any]) -> Function:
    # A module of its own, as dataclasses and pickle need, with the names that signatures use without importing them.
    module = sys.modules["fn"] = types.ModuleType("fn")
    vars(module).update(pd=pd, Iterator=typing.Iterator)
    linecache.cache[FILE] = (len(source), None, source.splitlines(keepends=True), FILE)
    exec(compile(source, FILE, "exec", dont_inherit=True), vars(module))  # noqa: S102

    names = [key for key, value in vars(module).items() if inspect.isfunction(value)]
    if name is None and len(names) != 1:
        raise Unfit(f'"fn" has {len(names)} functions. Set "name" to the one to call')
    function = vars(module).get(name or names[0])
    if not callable(function):
        raise Unfit(f'"fn" has no function "{name}". It has: {", ".join(names) or "none"}')

    signature = inspect.signature(function)
    keywords = keywords_for(list(signature.parameters.values())[1:], meta)
    try:
        signature.bind(iter(()), **keywords)
    except TypeError as error:
        raise Unfit(f'the function must take an iterator, and then only keys of "meta": {error}') from None
    return functools.partial(function, **keywords)


def keywords_for(parameters: list[inspect.Parameter], meta: dict[str, Any]) -> dict[str, Any]:
    names = [one.name for one in parameters if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY)]
    takes_all = any(one.kind is one.VAR_KEYWORD for one in parameters)
    keywords = {key: value for key, value in meta.items() if takes_all or key in names}
    return {"meta": meta, **keywords} if "meta" in names else keywords
