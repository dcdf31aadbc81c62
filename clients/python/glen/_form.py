"""Python's objects as the fields and files of a form. Nothing is checked here that the server checks."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._errors import Error
from ._result import Fit

# The parameters whose value is a table, and for those that describe an axis, the heading of the rows' names.
MATRICES = ("file", "exposure", "binomial_n", "initial_graph")
DESCRIPTIONS = {"samples": "sample-id", "node_attributes": "feature-id"}


def encode(name: str, value: Any, folder: Path) -> str | Path:
    """The text of a field, or the path of a file, which is written in `folder` if need be."""
    is_table = name in MATRICES or name in DESCRIPTIONS
    if isinstance(value, os.PathLike) or (name == "file" and isinstance(value, str)):
        return existing_file(name, value)
    if isinstance(value, str):
        return existing_file(name, value) if is_table and os.path.isfile(os.path.expanduser(value)) else value
    if name in DESCRIPTIONS:
        return write_json(folder / f"{name}.json", description_columns(name, value))
    if is_table and not np.isscalar(value):
        return write_matrix(name, value.adjacency if isinstance(value, Fit) else value, folder)
    if isinstance(value, pd.DataFrame):
        value = value[["source", "target"]] if {"source", "target"} <= set(value.columns) else value
        value = value.to_numpy()
    return json.dumps(value, default=plain)


def existing_file(name: str, value: str | os.PathLike[str]) -> Path:
    path = Path(value).expanduser()
    if not path.is_file():
        advice = "It is a folder: zip it." if path.is_dir() else "There is no such file."
        raise Error("unreadable_file", f"Cannot read {path}. {advice}", name)
    return path


def write_matrix(name: str, value: Any, folder: Path) -> Path:
    stem = folder / ("data" if name == "file" else name)
    if isinstance(value, pd.Series | Mapping):
        value = pd.Series(value).to_frame(name)
    if isinstance(value, pd.DataFrame):
        frame = {"columns": labels(value.columns), "index": labels(value.index), "data": cells(value)}
        return write_json(stem.with_suffix(".json"), frame)
    if hasattr(value, "write_h5ad"):
        return write_anndata(stem.with_suffix(".h5ad"), value)
    if hasattr(value, "tocsr"):
        import scipy.sparse

        scipy.sparse.save_npz(stem.with_suffix(".npz"), value.tocsr(), compressed=False)
        return stem.with_suffix(".npz")
    try:
        array = np.asanyarray(value)
        if np.ma.isMaskedArray(array) or array.dtype.kind in "OSU":
            array = np.ma.filled(array.astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise Error("invalid_parameter", f"The {stem.name} is not a table of numbers: {error}", name) from error
    np.save(stem.with_suffix(".npy"), array, allow_pickle=False)
    return stem.with_suffix(".npy")


def write_anndata(path: Path, data: Any) -> Path:
    """Writes a new AnnData on the same matrices, as writing changes the one written, and fails on much of `uns`."""
    import anndata

    def columns(frame: pd.DataFrame) -> pd.DataFrame:
        """With the kinds of text that every version of AnnData can write."""
        text = [name for name, dtype in frame.dtypes.items() if pd.api.types.is_string_dtype(dtype)]
        return frame.astype(dict.fromkeys(text, "string[python]")).set_axis(pd.Index(list(frame.index), dtype=object))

    data = data.to_memory() if data.isbacked else data
    layers = {name: layer for name, layer in data.layers.items() if name is not None}
    raw = None if data.raw is None else {"X": data.raw.X, "var": columns(data.raw.var)}
    with anndata.settings.override(allow_write_nullable_strings=True):
        anndata.AnnData(data.X, columns(data.obs), columns(data.var), layers=layers, raw=raw).write_h5ad(path)
    return path


def description_columns(name: str, value: Any) -> dict[str, list[Any]]:
    try:
        frame = pd.DataFrame(value)
    except (TypeError, ValueError) as error:
        raise Error("invalid_parameter", f"`{name}` is not a table: {error}", name) from error
    headings = labels(frame.columns)
    if len(set(headings)) < len(headings):
        repeated = next(heading for heading in headings if headings.count(heading) > 1)
        raise Error("duplicate_name", f"`{name}` has two columns named `{repeated}`. Rename one.", name)
    columns: dict[str, list[Any]] = {}
    if DESCRIPTIONS[name] not in headings and not frame.index.equals(pd.RangeIndex(len(frame))):
        columns[DESCRIPTIONS[name]] = labels(frame.index)
    for heading, (_, column) in zip(headings, frame.items(), strict=True):
        values = cells(column)
        if isinstance(column.dtype, pd.CategoricalDtype):
            values = [None if value is None else str(value) for value in values]
        columns[heading] = values
    return columns


def labels(index: Iterable[Any]) -> list[str]:
    return [label_text(label) for label in index]


def label_text(label: Any) -> str:
    """The levels of a MultiIndex are joined by `_`."""
    return "_".join(map(str, label)) if isinstance(label, tuple) else str(label)


def cells(table: Any) -> list[Any]:
    values = table.astype(object).to_numpy(copy=True)
    values[pd.isna(values)] = None
    return list(values.tolist())


def write_json(path: Path, content: Any) -> Path:
    path.write_text(json.dumps(content, default=plain, separators=(",", ":")), encoding="ascii")
    return path


def plain(value: Any) -> Any:
    """What JSON can hold of a value that it does not know."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return list(value) if isinstance(value, Iterable) else str(value)
