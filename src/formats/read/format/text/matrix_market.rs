//! Matrix Market, as coordinates or as an array.

use crate::formats::read::array::{Array, Axes};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};

pub fn is_matrix_market(text: &str) -> bool {
    text.trim_start().trim_start_matches('%').get(..12).is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("Matrix Market", cause)
}

pub fn number(word: &str) -> Option<f64> {
    if word == "NA" { Some(f64::NAN) } else { fast_float2::parse(word).ok() }
}

pub fn read(text: &str, context: &mut Context) -> Result<Array> {
    context.read_as.format = "mtx".to_owned();
    let ends = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines = (1..).zip(text.split(ends).map(str::trim)).filter(|(_, line)| !line.is_empty());
    let banner = lines.next().map_or("", |(_, line)| line);
    let words: Vec<_> = banner.split_whitespace().skip(1).take(4).map(str::to_lowercase).collect();
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let [
        "matrix",
        storage @ ("coordinate" | "array"),
        field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
        symmetry @ ("general" | "symmetric" | "hermitian" | "skew-symmetric"),
    ] = words[..]
    else {
        let detail = format!(
            "The Matrix Market file starts with {}. Save a `matrix` of `real`, `integer` or `pattern` values.",
            quote(banner)
        );
        return Err(ReadError::invalid("unsupported_type", detail));
    };
    let mut lines = lines.filter(|(_, line)| !line.starts_with('%'));
    let sizes = lines.next().and_then(|(_, line)| {
        line.split_whitespace().take(4).map(|word| word.parse().ok()).collect::<Option<Vec<usize>>>()
    });
    let (rows, columns, stated) = match (storage, sizes.as_deref()) {
        ("coordinate", Some(&[rows, columns, entries])) => (rows, columns, Some(entries)),
        ("array", Some(&[rows, columns])) => (rows, columns, None),
        _ => return Err(damaged("the line after the comments does not give its size")),
    };
    let mirror = match symmetry {
        "general" => None,
        _ if rows != columns => return Err(damaged("it is symmetric but not square")),
        "skew-symmetric" => Some(-1.0),
        _ => Some(1.0),
    };
    let axes = Axes::choose(2, context)?;
    let array = match stated {
        // An entry takes four bytes of the file at least.
        Some(entries) => Array::sparse(
            [rows, columns],
            entries.min(text.len() / 4) * (1 + usize::from(mirror.is_some())),
            axes,
            context,
        )?,
        None => Array::matrix([rows, columns], axes, context)?,
    };
    let mut matrix = Matrix { array, mirror };
    let bad = |line: usize, text: &str| {
        damaged(format!("line {line} ({}) is not an entry of a {rows} x {columns} matrix", quote(text)))
    };
    let mut found = 0;
    let expected;
    if let Some(entries) = stated {
        expected = entries;
        for (line, text) in lines {
            if found < entries {
                matrix.add_entry(text, field == "pattern").ok_or_else(|| bad(line, text))?;
            }
            found += 1;
        }
    } else {
        // By column, and with a symmetry only the lower triangle.
        let top = |column: usize| mirror.map_or(0, |sign| column + usize::from(sign < 0.0));
        let mut places = (0..columns).flat_map(|column| (top(column)..rows).map(move |row| (row, column)));
        expected = (0..columns).map(|column| rows - top(column)).sum();
        for (line, word) in lines.flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word))) {
            let entry = places.next().zip(number(word));
            entry.and_then(|((row, column), value)| matrix.add(row, column, value)).ok_or_else(|| bad(line, word))?;
            found += 1;
        }
    }
    if found == expected {
        Ok(matrix.array)
    } else {
        Err(damaged(format!("it has {found} entries, and should have {expected}")))
    }
}

struct Matrix {
    array: Array,
    /// The factor from an entry to its mirror image, if the matrix has a symmetry.
    mirror: Option<f64>,
}

impl Matrix {
    fn add(&mut self, row: usize, column: usize, value: f64) -> Option<()> {
        self.array.add(row, column, value)?;
        if let Some(sign) = self.mirror.filter(|_| row != column) {
            self.array.add(column, row, sign * value)?;
        }
        Some(())
    }

    fn add_entry(&mut self, text: &str, pattern: bool) -> Option<()> {
        let mut words = text.split_ascii_whitespace();
        let mut index = || words.next()?.parse::<usize>().ok()?.checked_sub(1);
        let row = index()?;
        let column = index()?;
        let value = if pattern { 1.0 } else { number(words.next()?)? };
        words.next().is_none().then(|| self.add(row, column, value))?
    }
}
