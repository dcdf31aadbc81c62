//! Numbers and users' names as text: in a table, in JSON and in XML.

use std::fmt::{self, Display, Write};
use std::io;

use super::attribute::Value;
use super::format::Format;
use crate::formats::formula::defuse;

/// Writes the shortest digits that read back to the same number.
#[derive(Default)]
pub struct Digits {
    whole: itoa::Buffer,
    real: ryu::Buffer,
}

impl Digits {
    /// The digits of `value`, or `absent` if it is not a finite number.
    pub fn or<'a>(&'a mut self, value: f64, absent: &'a str) -> &'a str {
        // R reads larger whole numbers as reals in any case, and every reader has room for these.
        let whole = value as i32;
        if f64::from(whole) == value {
            self.whole.format(whole)
        } else if value.is_finite() {
            self.real.format_finite(value)
        } else {
            absent
        }
    }
}

/// Writes CSV or TSV, a row at a time.
pub struct Sheet<'a> {
    csv: csv::Writer<&'a mut dyn io::Write>,
    digits: Digits,
    escape: bool,
}

impl<'a> Sheet<'a> {
    /// `escape` keeps a spreadsheet from running the text.
    pub fn new(format: Format, escape: bool, out: &'a mut dyn io::Write) -> Self {
        let delimiter = if format == Format::Tsv { b'\t' } else { b',' };
        let csv = csv::WriterBuilder::new().delimiter(delimiter).from_writer(out);
        Self { csv, digits: Digits::default(), escape }
    }

    pub fn row<'v>(&mut self, values: impl IntoIterator<Item = Value<'v>>) -> io::Result<()> {
        for value in values {
            match value {
                Value::Number(value) => self.csv.write_field(self.digits.or(value, "")),
                Value::Integer(value) => self.csv.write_field(self.digits.whole.format(value)),
                Value::Text(text) if self.escape => self.csv.write_field(&*defuse(text)),
                Value::Text(text) => self.csv.write_field(text),
                Value::Absent => self.csv.write_field(""),
            }?;
        }
        Ok(self.csv.write_record(None::<&[u8]>)?)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.csv.flush()
    }
}

/// Writes `[a,b,...]`.
pub fn json_list<T>(
    out: &mut dyn io::Write,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut dyn io::Write, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        write(out, item)?;
    }
    out.write_all(b"]")
}

/// A value as the text of an XML element or attribute, if there is a value.
pub fn xml_value(value: Value) -> Option<String> {
    match value {
        Value::Number(value) => Some(Digits::default().or(value, "").to_owned()),
        Value::Integer(value) => Some(value.to_string()),
        Value::Text(text) => Some(Xml(text).to_string()),
        Value::Absent => None,
    }
}

/// Text for an XML element or attribute.
pub struct Xml<'a>(pub &'a str);

impl Display for Xml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            // A parser turns these into spaces in an attribute, unless they are references.
            '\t' | '\n' | '\r' => write!(f, "&#{};", u32::from(c)),
            // XML 1.0 cannot hold these at all. Spelling them out keeps names distinct.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => write!(f, "\\u{:04x}", u32::from(c)),
            _ => f.write_char(c),
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::StdRng};

    use super::*;

    #[test]
    fn digits_read_back_to_the_same_number() {
        let mut rng = StdRng::seed_from_u64(0);
        let mut digits = Digits::default();
        let edge_cases = [0.0, -3.0, 2147483647.0, 2147483648.0, -2147483649.0, 1e300, 5e-324];
        for value in (0..10_000).map(|_| f64::from_bits(rng.random())).chain(edge_cases) {
            assert_eq!(digits.or(value, "").parse().ok(), value.is_finite().then_some(value));
        }
    }
}
