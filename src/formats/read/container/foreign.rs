//! Formats that are recognised but not read, each with a way to export from it.

use super::archive::Archive;
use crate::formats::read::error::ReadError;

const FROM_R: &str = "Save it again in R without `ascii = TRUE`";
const FROM_PANDAS: &str = "Load it in Python, and export it with `df.to_csv(\"x.csv\")` or `np.save(\"x.npy\", x)`";
const AS_CSV: &str = "Export the table as CSV from the program that made it";
const UNPACK: &str = "Unpack it, and send the table as it is or with gzip";
const NOT_A_TABLE: &str = "Send the table itself, as CSV or as a workbook";
pub const FROM_MATLAB: &str = "Save it again with `save('x.mat', 'X', '-v7')`";

/// The position of a signature, the signature, the format's name, and what to do.
const KNOWN: &[(usize, &[u8], &str, &str)] = &[
    (0, b"Octave-1-", "in Octave's binary format", FROM_MATLAB),
    (0, b"\x80\x02", "a Python pickle", FROM_PANDAS),
    (0, b"\x80\x03", "a Python pickle", FROM_PANDAS),
    (0, b"\x80\x04", "a Python pickle", FROM_PANDAS),
    (0, b"\x80\x05", "a Python pickle", FROM_PANDAS),
    (0, b"FEA1", "Feather of version 1", "Save it again with `arrow::write_feather` or `df.to_feather`"),
    (0, b"\xff\xff\xff\xff", "an Arrow stream", "Save it with `arrow::write_feather` or `df.to_feather`"),
    (0, b"CDF\x01", "classic NetCDF", FROM_PANDAS),
    (0, b"CDF\x02", "classic NetCDF", FROM_PANDAS),
    (0, b"SQLite format 3\0", "an SQLite database", "Export the table with `sqlite3 -header -csv`"),
    (12, b"\xc2\xea\x81\x60\xb3\x14\x11\xcf", "a SAS file", AS_CSV),
    (0, b"HEADER RECORD*******", "a SAS transport file", AS_CSV),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (0, b"%PDF-", "a PDF document", NOT_A_TABLE),
    (0, b"{\\rtf", "an RTF document", "Save it as plain text"),
    (0, b"\x89PNG", "a PNG image", NOT_A_TABLE),
    (0, b"\xff\xd8\xff", "a JPEG image", NOT_A_TABLE),
    (0, b"II*\0", "a TIFF image", NOT_A_TABLE),
    (0, b"version https://git-lfs", "a Git LFS pointer", "Fetch the file itself with `git lfs pull`"),
];

/// The refusal for a format that has a signature.
pub fn by_signature(bytes: &[u8]) -> Option<ReadError> {
    if let Some(what) = r_in_ascii(bytes) {
        return Some(ReadError::unsupported(what, FROM_R));
    }
    let found =
        KNOWN.iter().find(|(at, signature, ..)| bytes.get(*at..).is_some_and(|rest| rest.starts_with(signature)));
    found.map(|(_, _, what, remedy)| ReadError::unsupported(what, remedy))
}

/// It opens with `A`, the version of the format, and two versions of R, on lines that may end as on Windows.
fn r_in_ascii(bytes: &[u8]) -> Option<&'static str> {
    let top = String::from_utf8_lossy(&bytes[..bytes.len().min(40)]);
    let is_version = |line: &str| line.len() == 6 && line.bytes().all(|byte| byte.is_ascii_digit());
    match top.lines().collect::<Vec<_>>()[..] {
        ["RDA2" | "RDA3", "A", ..] => Some("an R `.RData` file in ASCII"),
        ["A", "2" | "3", writer, reader, ..] if is_version(writer) && is_version(reader) => {
            Some("an R `.rds` file in ASCII")
        }
        _ => None,
    }
}

/// The refusal for a document that is a zip archive inside.
pub fn by_members(archive: &Archive) -> Option<ReadError> {
    if archive.has("[Content_Types].xml") {
        Some(ReadError::unsupported(
            "a Word or PowerPoint document",
            "Copy the table into a spreadsheet, and send that",
        ))
    } else if archive.has("Index/Document.iwa") {
        Some(ReadError::unsupported("an Apple Numbers document", "Export it to Excel or CSV"))
    } else if archive.names().any(|name| name.ends_with("/data.pkl")) {
        Some(ReadError::unsupported("a PyTorch pickle", "Export it with `np.save(\"x.npy\", x.numpy())`"))
    } else if archive.names().any(|name| name.ends_with(".zarray") || name.ends_with("zarr.json")) {
        Some(ReadError::unsupported("a Zarr store", "Save it as HDF5, such as with `adata.write_h5ad`"))
    } else {
        None
    }
}

/// The refusal for text that is markup, or is no text at all.
pub fn by_text(text: &str) -> Option<ReadError> {
    let top = &text[..text.floor_char_boundary(4096)];
    let lower = top.trim_start().to_lowercase();
    if ["<?xml", "<!doctype", "<html", "<table"].iter().any(|tag| lower.starts_with(tag)) {
        return Some(ReadError::unsupported(
            "HTML or XML",
            "If it opens as a table in a spreadsheet, save it from there as CSV or `.xlsx`",
        ));
    }
    let controls = top.bytes().filter(|byte| matches!(byte, 0..=8 | 14..=26)).count();
    (controls * 50 > top.len()).then(unknown)
}

pub fn unknown() -> ReadError {
    let detail = "The file is neither text nor in a known format. Send delimited text, a workbook, HDF5, R data, `.npy`, `.npz`, `.mat`, Matrix Market, BIOM, JSON, Parquet, Feather, SPSS or Stata.";
    ReadError::invalid("unsupported_format", detail)
}
