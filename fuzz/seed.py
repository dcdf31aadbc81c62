"""Fills `corpus/` with small valid files for each fuzz target."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

HERE = Path(__file__).resolve().parent
FIXTURES = HERE.parent / "tests/fixtures"
X = np.array([[1, 2, 3], [4, 0, 6.5]])
FRAME = pd.DataFrame(X, index=["a", "b"], columns=["p", "q", "r"])


def saved(save: Callable[..., Any], *values: Any, **options: Any) -> bytes:
    buffer = io.BytesIO()
    save(buffer, *values, **options)
    return buffer.getvalue()


def members(archive: bytes, pattern: str = "") -> bytes:
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return b"".join(opened.read(name) for name in opened.namelist() if pattern in name)


def fixtures(pattern: str) -> list[bytes]:
    return [path.read_bytes() for path in sorted(FIXTURES.glob(pattern))]


def unpacked(*patterns: str) -> list[bytes]:
    """Fixtures without their compression, whose checksum would turn away every change."""
    unpack: dict[bytes, Callable[[bytes], bytes]] = {
        b"\x1f\x8b": gzip.decompress,
        b"BZ": bz2.decompress,
        b"\xfd7": lzma.decompress,
    }
    return [unpack.get(file[:2], bytes)(file) for pattern in patterns for file in fixtures(pattern)]


def cases(*files: str) -> list[bytes]:
    """The string literals of the readers' own tests."""
    source = "".join((HERE.parent / "src/formats/read/tests" / file).read_text() for file in files)
    found = [raw or plain for raw, plain in re.findall(r'\(r#"(.*?)"#|\("((?:[^"\\]|\\.)*)"', source)]
    return [
        text.split("§")[-1].replace("\\n", "\n").replace("\\t", "\t").replace('\\"', '"').encode() for text in found
    ]


def seeds() -> dict[str, list[bytes]]:
    sparse = scipy.sparse.csr_matrix(X)
    trials = np.empty(2, dtype=object)
    trials[:] = [X, X]
    workspaces = [{"X": X}, {"X": sparse > 0}, {"X": trials}, {"s": {"X": X.astype("i2"), "nodes": ["a", "b"]}}]
    mixed = FRAME.assign(day=pd.Timestamp(0), yes=True, count=1)
    biom = (
        b'{"matrix_type":"sparse","shape":[1,2],"rows":[{"id":"a"}],"columns":[{"id":"p"},{"id":"q"}],"data":[[0,1,2]]}'
    )
    arrays = [X, X.astype(">i4").T, np.stack([X, X]).astype("f2"), FRAME.to_records(index_dtypes="U1")]
    cell_ranger = [saved(scipy.io.mmwrite, sparse), b"G1\ta\tGene\nG2\tb\tGene\n", b"p\nq\nr\n"]
    phy = [saved(np.save, [0, 99, 150]), saved(np.save, [4, 4, 7]), b"sample_rate = 1e3\n", b"id\tgroup\n7\tnoise\n"]
    return {
        "hdf5": unpacked("*/*.h5*", "*/*v73.mat*", "*/*.loom.gz", "*/*.nwb.gz", "*/*.biom.gz"),
        "r": unpacked("*/*.rds", "*/*.RData"),
        "feather": fixtures("*/*.feather") + [saved(mixed.to_feather, compression="uncompressed")],
        "spss": fixtures("*/*sav"),
        "stata": fixtures("*/*.dta"),
        "gct": fixtures("*/*.gct"),
        "archive": fixtures("*/*.csv.*") + fixtures("*/*.qza") + fixtures("*/*.zip") + unpacked("*/*.tar.gz"),
        "folder": [b"<file>".join(files) for files in [cell_ranger, phy]],
        "delimited": unpacked("*/*.[ct]sv", "*/*.txt")
        + cases("formats/text.rs", "tables/layouts.rs", "tables/meaning.rs", "tables/spikes.rs", "side/attributes.rs"),
        "json": [FRAME.to_json(orient=way).encode() for way in ["split", "records", "columns", "table"]]
        + [biom, *cases("formats/json.rs")],
        "numpy": [saved(np.save, array) for array in arrays]
        + [members(saved(scipy.sparse.save_npz, sparse)), members(fixtures("formats/named.npz")[0])],
        "matlab": fixtures("*/*.mat")
        + [saved(scipy.io.savemat, workspace) for workspace in workspaces]
        + [saved(scipy.io.savemat, {"X": X}, format="4")],
        "matrix_market": [saved(scipy.io.mmwrite, matrix) for matrix in [X, sparse, X @ X.T, sparse @ sparse.T]],
        "octave": fixtures("formats/octave-text.mat")
        + [
            b"# Created by Octave\n# name: X\n# type: " + rest
            for rest in [
                b"int8 matrix\n# ndims: 3\n1 2 1\n1\n2\n",
                b"sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n1 2 3\n",
            ]
        ],
        "opendocument": [re.sub(rb' xmlns:\S+"', b"", members(fixtures("formats/calc.ods")[0], "content.xml"))],
        "parquet": [saved(mixed.to_parquet, compression=way, store_schema=False) for way in [None, "snappy", "gzip"]]
        + fixtures("*/*.parquet"),
        "excel": fixtures("formats/calc.xls") + [members(fixtures("inputs/survey.xlsx")[0], "worksheets/")],
    }


if __name__ == "__main__":
    for target, files in seeds().items():
        folder = HERE / "corpus" / target
        folder.mkdir(parents=True, exist_ok=True)
        for number, content in enumerate(files):
            (folder / f"seed-{number}").write_bytes(content)
