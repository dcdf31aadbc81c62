//! Names that a spreadsheet would run as formulas, and the `'` that stops it.

use std::borrow::Cow;

const MARK: char = '\'';
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// A spreadsheet may split a line at any of these, whatever the file's own delimiter and quotes are.
const SEPARATORS: [char; 5] = [',', ';', '\t', '\r', '\n'];

/// Puts a `'` before a formula, at the start of a name and after each separator in it. A negative number is not one.
pub fn defuse(name: &str) -> Cow<'_, str> {
    let is_negative_number = name.strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        && name.parse::<f64>().is_ok();
    if is_negative_number || !(name.contains(FORMULA_STARTS) || name.starts_with(['\t', '\r', '\n'])) {
        return name.into();
    }
    let mut defused = String::new();
    for (place, piece) in name.split_inclusive(SEPARATORS).enumerate() {
        defused.extend(needs_mark(place, piece).then_some(MARK));
        defused += piece;
    }
    defused.into()
}

/// The name that [`defuse`] would have written so.
pub fn restore(written: &str) -> Cow<'_, str> {
    if !written.contains(MARK) {
        return written.into();
    }
    let pieces = written.split_inclusive(SEPARATORS).enumerate();
    pieces
        .map(|(place, piece)| piece.strip_prefix(MARK).filter(|rest| needs_mark(place, rest)).unwrap_or(piece))
        .collect()
}

/// `place` counts the pieces of a name.
fn needs_mark(place: usize, piece: &str) -> bool {
    // After a separator, quotes would be taken for a cell's own.
    let is_passed_over = |c: char| c.is_whitespace() || (place > 0 && c == '"');
    (place == 0 && piece.starts_with(['\t', '\r', '\n']))
        || piece.trim_start_matches(is_passed_over).starts_with(FORMULA_STARTS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_formulas_are_defused() {
        for name in ["=1+1", "+1", "-2+3", "@here", "\tx", "  =A1", "-inf", "＝1"] {
            assert_eq!(defuse(name), format!("'{name}"));
            assert_eq!(restore(&defuse(name)), name);
        }
        for name in ["a=b", "-0.25", "-1e-3", "12", "", "'quoted", "k__B;p__A-1", "5';3'"] {
            assert_eq!([defuse(name), restore(name)], [name; 2]);
        }
    }

    #[test]
    fn a_formula_after_a_separator_is_defused() {
        let cases = [
            ("k__B;=1+1;", "k__B;'=1+1;"),
            ("+a; -b,@c", "'+a;' -b,'@c"),
            ("a;\"=1+1\"", "a;'\"=1+1\""),
            ("a\t=1\r\n=2", "a\t'=1\r\n'=2"),
        ];
        for (name, written) in cases {
            assert_eq!([defuse(name), restore(written)], [written, name]);
        }
    }
}
