"""Uploads files as pandas, NumPy, SciPy, pyarrow, openpyxl, R and Octave save them, and compares what was read."""

import datetime
import decimal
import gzip
import io
import json
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import requests
import scipy.io
import scipy.sparse as sp

NODES = ["Alder", "Cèdre", 'fir, "Douglas"', "007"]
SIGNALS = [f"plot {i}" for i in range(1, 8)]
COUNTS = np.random.default_rng(1).poisson(2, (4, 7))
REALS = np.round(np.random.default_rng(2).normal(size=(4, 7)), 4)
REALS[1, 0] = REALS[2, 5] = np.nan
TRIALS = np.random.default_rng(3).poisson(2, (3, 4, 5))


def frame(values=REALS):
    return pd.DataFrame(values, index=NODES, columns=SIGNALS)


def with_names(values=REALS):
    return frame(values).rename_axis("species").reset_index()


def saved(save, *values, **options):
    buffer = io.BytesIO()
    save(buffer, *values, **options)
    return buffer.getvalue()


def read(server, file, **options):
    dataset = server.upload(file, **options)
    matrix = server.get(f"/v1/datasets/{dataset['id']}/values").json()
    return dataset | {"signal_names": matrix["signals"], "values": np.array(matrix["values"], dtype=float)}


def check(server, file, values, named=False, **options):
    found = read(server, file, **options)
    np.testing.assert_array_equal(found["values"], values)
    if named:
        assert (found["node_names"], found["signal_names"]) == (NODES, SIGNALS)
    return found


def refusal(server, file, **options):
    reply = requests.post(f"{server.url}/v1/datasets", data=file, params=options, timeout=60)
    assert reply.status_code == 422, reply.text
    return reply.json()["detail"]


def codes(record):
    return [warning["code"] for warning in record["warnings"]]


def run(program, *arguments, folder):
    if shutil.which(program) is None:
        pytest.skip(f"needs {program}")
    subprocess.run([program, *arguments], cwd=folder, check=True, capture_output=True, timeout=120)


FROM_PANDAS = {
    "csv": lambda: saved(frame().to_csv),
    "csv with a default index": lambda: saved(with_names().to_csv),
    "european": lambda: saved(frame().to_csv, sep=";", decimal=",", encoding="cp1252", lineterminator="\r\n"),
    "utf-16": lambda: saved(frame().to_csv, sep="\t", encoding="utf-16", na_rep="NA", quoting=1),
    "gzip": lambda: saved(frame().to_csv, compression="gzip"),
    "zip": lambda: saved(frame().to_csv, compression={"method": "zip", "archive_name": "x.csv"}),
    "two header rows": lambda: saved(
        pd.concat({"north": frame().iloc[:, :3], "south": frame().iloc[:, 3:]}, axis=1).to_csv
    ),
    "melt": lambda: saved(with_names().melt("species").to_csv),
    "stack": lambda: saved(frame().stack().to_csv),
    "json": lambda: saved(frame().to_json),
    "json split": lambda: saved(frame().to_json, orient="split"),
    "json table": lambda: saved(frame().to_json, orient="table"),
    "json records": lambda: saved(with_names().to_json, orient="records"),
    "json lines": lambda: saved(with_names().to_json, orient="records", lines=True),
    "json of a default index": lambda: saved(with_names().to_json),
    "json.dumps": lambda: json.dumps(with_names().to_dict("list")).encode(),
    "xlsx": lambda: saved(frame().to_excel, engine="openpyxl"),
    "xlsx off the corner": lambda: saved(with_names().to_excel, engine="openpyxl", startrow=4, startcol=2),
    "parquet": lambda: saved(frame().to_parquet),
    "parquet with a named index": lambda: saved(frame().rename_axis("tree").to_parquet),
    "parquet with a column of names": lambda: saved(with_names().astype({"species": "category"}).to_parquet),
    "long parquet": lambda: saved(frame().stack().rename_axis(["species", "plot"]).to_frame("x").to_parquet),
    "feather": lambda: saved(frame().to_feather),
    "bzip2": lambda: saved(frame().to_csv, compression="bz2"),
    "xz": lambda: saved(frame().to_csv, compression="xz"),
    "tar": lambda: saved(frame().to_csv, compression={"method": "tar", "archive_name": "x.csv"}),
    "records": lambda: saved(np.save, frame().to_records(index_dtypes="U20")),
}


@pytest.mark.parametrize("way", FROM_PANDAS)
def test_pandas(server, way):
    check(server, FROM_PANDAS[way](), REALS, named=True)


def test_pandas_without_names(server):
    for save in ["to_csv", "to_parquet", "to_json"]:
        check(server, saved(getattr(pd.DataFrame(COUNTS), save)), COUNTS)
    check(server, saved(pd.DataFrame(COUNTS).to_csv, index=False), COUNTS)
    check(server, saved(pd.DataFrame(COUNTS).to_excel, engine="openpyxl"), COUNTS)
    check(server, saved(frame().to_json, orient="values"), REALS)
    check(server, saved(frame().to_json, orient="index"), REALS, named=True, nodes="columns")


def test_dates_name_the_signals(server):
    days = pd.DataFrame(COUNTS.T, index=pd.date_range("2024-02-27", periods=7, name="date"), columns=NODES)
    for file in [saved(days.to_csv), saved(days.to_parquet), saved(days.to_excel, engine="openpyxl")]:
        assert check(server, file, COUNTS, nodes="columns")["signal_names"][2:4] == ["2024-02-29", "2024-03-01"]


@pytest.mark.parametrize("compression", ["none", "snappy", "gzip", "brotli", "lz4", "zstd"])
@pytest.mark.parametrize("version", ["1.0", "2.0"])
def test_parquet_pages(server, compression, version):
    values = np.random.default_rng(4).poisson(1, (3000, 3))
    table = pa.table({"a": values[:, 0], "b": values[:, 1], "c": values[:, 2], "zeros": np.zeros(3000)})
    options = {"data_page_version": version, "row_group_size": 1100, "data_page_size": 500, "use_dictionary": ["a"]}
    file = saved(lambda out: pq.write_table(table, out, compression=compression, **options))
    check(server, file, np.vstack([values.T, np.zeros(3000)]), nodes="columns")


def test_parquet_types(server):
    columns = {
        "int8": pa.array([-3, None], pa.int8()),
        "uint32": pa.array([4_000_000_000, 1], pa.uint32()),
        "float16": pa.array(np.array([1.5, -2], "f2")),
        "decimal": pa.array([decimal.Decimal("-1.25"), decimal.Decimal("300.50")]),
        "bool": pa.array([True, False]),
        "list": pa.array([[1], [2]]),
    }
    file = saved(lambda out: pq.write_table(pa.table(columns), out))
    found = check(server, file, [[-3, np.nan], [4e9, 1], [1.5, -2], [-1.25, 300.5], [1, 0]], nodes="columns")
    assert "columns_left_out" in codes(found)


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i2", ">u2", ">i4", "u4", "i8", "u8", "f2", ">f4", "f8", "g"])
def test_npy_types_and_orders(server, dtype):
    for order in "CF":
        values = TRIALS.astype(dtype, order=order)
        check(server, saved(np.save, values), values.astype(float))
        check(server, saved(np.save, values[0].copy(order)), values[0].astype(float))


def test_numpy(server):
    for options in [{}, {"delimiter": ",", "header": "made by a script"}, {"fmt": "%8.4f", "footer": "the end"}]:
        check(server, saved(np.savetxt, REALS, **options), REALS)
    check(server, saved(np.savetxt, REALS.T, header="a b c d"), REALS, nodes="columns")
    check(server, saved(np.save, TRIALS.transpose(1, 2, 0)), TRIALS, axes="nodes,time,trials")
    check(server, saved(np.save, TRIALS.transpose(0, 2, 1)), TRIALS, nodes="columns")
    check(server, gzip.compress(saved(np.savez, x=REALS, rate=1e3, species=NODES, plots=SIGNALS)), REALS, named=True)
    two = saved(np.savez_compressed, counts=COUNTS, reals=REALS)
    assert "`counts` (4 x 7), `reals` (4 x 7)" in refusal(server, two)
    check(server, two, REALS, variable="reals")
    assert "complex" in refusal(server, saved(np.save, COUNTS * 1j))
    assert "pickled" in refusal(server, saved(np.save, with_names().to_numpy()))


@pytest.mark.parametrize("kind", [sp.csr_matrix, sp.csc_matrix, sp.coo_matrix, sp.csr_array, sp.coo_array])
def test_scipy_sparse(server, kind):
    check(server, saved(sp.save_npz, kind(COUNTS)), COUNTS)
    check(server, saved(scipy.io.mmwrite, kind(COUNTS)), COUNTS)
    check(server, saved(scipy.io.savemat, {"X": kind(COUNTS)}), COUNTS)


def test_scipy(server):
    for values in [REALS, COUNTS @ COUNTS.T]:
        check(server, saved(scipy.io.mmwrite, values), values)
        for options in [{}, {"do_compression": True}, {"format": "4"}]:
            check(server, saved(scipy.io.savemat, {"X": values, "t": np.arange(7), "note": "hi"}, **options), values)
    check(server, saved(scipy.io.savemat, {"X": TRIALS.astype("u1")}), TRIALS)
    check(server, saved(scipy.io.savemat, {"X": REALS, "nodes": NODES, "signals": SIGNALS}), REALS, named=True)


def test_workbooks(server):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    book.active.append(["Year", 2024])
    sheet = book.create_sheet("Counts")
    sheet["B2"] = "Survey"
    sheet.merge_cells("B2:I2")
    sheet.append([None, "species", *SIGNALS, "Total"])
    for name, row in zip(NODES, COUNTS.tolist(), strict=True):
        sheet.append([None, name, str(row[0]), *row[1:], sum(row)])
    sheet["B20"] = "Counted in May"
    hidden = book.create_sheet("Scratch")
    hidden.sheet_state = "hidden"
    for row in np.ones((9, 9)).tolist():
        hidden.append(row)
    found = check(server, saved(book.save), COUNTS, named=True)
    assert found["read_as"]["sheet"] == "Counts"
    assert {"sheet_guessed", "totals_left_out", "rows_left_out"} <= set(codes(found))
    for name in ["Scratch", "3"]:
        check(server, saved(book.save), np.ones((9, 9)), sheet=name)
    assert "`Counts`" in refusal(server, saved(book.save), sheet="Data")
    sheet["J4"] = "=SUM(C4:I4)"
    assert "uncomputed_formulas" in codes(server.upload(saved(book.save)))
    sheet["E5"] = datetime.date(2024, 1, 2)
    assert "`2024-01-02` is not a number, on row 5 (`Cèdre`) in column `plot 3`" in refusal(server, saved(book.save))


def test_r(server, tmp_path):
    frame().to_csv(tmp_path / "source")
    script = """
        d <- read.csv("source", check.names = FALSE, colClasses = c("character", rep("numeric", 7)))
        x <- as.matrix(d[-1]); rownames(x) <- d[[1]]; names(d)[1] <- "species"
        write.table(x, "named-1"); write.csv(x, "named-2"); write.csv2(x, "named-3"); write.csv(d, "named-4")
        write.table(x, "named-5", sep = "\t", quote = FALSE); write.csv(as.data.frame(as.table(x)), "named-6")
        jsonlite::write_json(as.data.frame(x), "named-7")
        jsonlite::write_json(as.data.frame(x), "named-8", dataframe = "columns")
        jsonlite::write_json(x, "bare-1"); write.csv(unname(x), "bare-2"); write.table(unname(x), "bare-3")
        write.table(unname(x), "bare-4", col.names = FALSE)
        saveRDS(x, "named-9"); save(x, file = "named-10"); saveRDS(d, "named-11", compress = "xz")
        saveRDS(Matrix::Matrix(x, sparse = TRUE), "named-12"); saveRDS(x, "ascii", ascii = TRUE)
    """
    (tmp_path / "save.R").write_text(script)
    run("Rscript", "save.R", folder=tmp_path)
    paths = [*tmp_path.glob("named-*"), *tmp_path.glob("bare-*")]
    assert len(paths) == 16
    for path in paths:
        check(server, path, REALS, named=path.name.startswith("named"))
    assert "`ascii = TRUE`" in refusal(server, (tmp_path / "ascii").read_bytes())


def test_octave(server, tmp_path):
    scipy.io.savemat(tmp_path / "source.mat", {"X": COUNTS.astype(float), "T": TRIALS.astype(float)})
    script = """
        load source.mat; S = sparse(X); I = int16(X); B = X > 1; L = sparse(B); s.inner.X = single(X); Z = X * i;
        C = arrayfun(@(k) squeeze(T(k, :, :)), 1:3, 'UniformOutput', false); D = struct('spikes', C, 'angle', 0);
        save -v6 all-6; save -v7 all-7; save -text all-text; save -v4 bare-4 X; save -ascii bare-ascii X;
        csvwrite('bare-csv', X); dlmwrite('bare-tab', X, '\t'); save -hdf5 x.h5 X; save -binary x.bin X;
    """
    run("octave", "--no-init-file", "--eval", script, folder=tmp_path)
    for name in ["bare-4", "bare-ascii", "bare-csv", "bare-tab"]:
        check(server, tmp_path / name, COUNTS)
    for path in [tmp_path / name for name in ["all-6", "all-7", "all-text"]]:
        expected = {"X": COUNTS, "S": COUNTS, "I": COUNTS, "B": COUNTS > 1, "L": COUNTS > 1, "T": TRIALS}
        if path.name != "all-text":
            expected |= {"s.inner.X": COUNTS, "C": TRIALS, "D.spikes": TRIALS}
            assert "complex" in refusal(server, path.read_bytes(), variable="Z")
        for variable, values in expected.items():
            check(server, path, values, variable=variable)
    for name in ["x.h5", "x.bin"]:
        assert "-v7" in refusal(server, (tmp_path / name).read_bytes())


@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_stata(server, version):
    survey = pd.DataFrame(REALS.T, columns=["calm", "sad", "tense", "well"])
    for order in "<>":
        found = check(server, saved(survey.to_stata, version=version, byteorder=order, write_index=False), REALS)
        assert found["node_names"] == list(survey)


def test_formats_that_are_not_read_are_named(server):
    for name, file in {
        "pickle": saved(frame().to_pickle),
        "Arrow stream": pa.Schema.from_pandas(frame()).serialize().to_pybytes(),
        "HTML": frame().to_html().encode(),
    }.items():
        assert name in refusal(server, file)
