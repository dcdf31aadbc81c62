//! Lists of names and of pairs, from JSON or from lines of text. They can be long, so they go an item at a time.

use std::fmt;

use csv::StringRecord;
use serde::{
    Deserializer, Serialize,
    de::{SeqAccess, Visitor},
};
use serde_json::{Value, value::RawValue};

use super::{
    Raw,
    convert::{MAX_VALUE_BYTES, content, not_json, refuse, scalar, text, tree},
};
use crate::request::{Error, Result};

/// The text is held by the CSV reader, and as JSON, which grows by doubling.
const COPIES: u64 = 6;
/// The CSV reader keeps where each field of a line ends, and has several copies of the first line.
const FIELD_BYTES: u64 = 64;
const PAIRS: &str = r#"a list of pairs of node names, such as [["a", "b"], ["b", "c"]]"#;

/// A JSON list as it is written.
struct List {
    json: Vec<u8>,
    items: u64,
}

impl List {
    fn new() -> Self {
        Self { json: b"[".to_vec(), items: 0 }
    }

    fn push(&mut self, item: impl Serialize) -> Result<()> {
        self.json.extend((self.items > 0).then_some(b','));
        self.items += 1;
        Ok(serde_json::to_writer(&mut self.json, &item)?)
    }

    /// The JSON, and the number of names.
    fn finish(mut self, names_an_item: u64) -> Result<(Box<RawValue>, u64)> {
        self.json.push(b']');
        let json = RawValue::from_string(String::from_utf8(self.json).map_err(Error::internal)?)?;
        Ok((json, names_an_item * self.items))
    }
}

/// The most memory that converting a list takes. Only `glen fit` gives one as a file, and it has no limit.
pub(super) fn memory(raw: &Raw) -> u64 {
    let (Raw::Text(text) | Raw::Json(text)) = raw else { return 0 };
    if raw.bytes() > MAX_VALUE_BYTES {
        // It is refused unread.
        return 0;
    }
    COPIES * raw.bytes() + FIELD_BYTES * text.bytes().filter(|byte| b",; \t".contains(byte)).count() as u64
}

/// A form's field that is given once for each name.
pub(super) fn repeated(name: &str, values: Vec<Raw>) -> Result<(Box<RawValue>, u64)> {
    let mut list = List::new();
    values.into_iter().try_for_each(|raw| list.push(text(name, raw)?))?;
    list.finish(1)
}

/// As text, a name on each line, or one line of names with commas between them.
pub(super) fn names(name: &str, raw: Raw) -> Result<(Box<RawValue>, u64)> {
    let (text, is_json) = content(name, raw)?;
    let mut list = List::new();
    let mut push_json =
        |item: &str| list.push(scalar(&tree(name, item)?).ok_or_else(|| refuse(name, "a list of names", item))?);
    if is_list(&text) {
        for_each_item(name, &text, push_json)?;
    } else if is_json {
        push_json(&text)?;
    } else {
        let has_lines = rows(&text, 0).nth(1).is_some();
        for row in rows(&text, if has_lines { 0 } else { b',' }) {
            row.iter().try_for_each(|name| list.push(name.trim()))?;
        }
    }
    list.finish(1)
}

/// As text, a pair on each line. Under a header with `source,target`, as in an exported list of edges, the other
/// columns are passed over.
pub(super) fn pairs(name: &str, raw: Raw) -> Result<(Box<RawValue>, u64)> {
    let (text, is_json) = content(name, raw)?;
    let mut list = List::new();
    if is_list(&text) {
        for_each_item(name, &text, |item| {
            list.push(pair(&tree(name, item)?).ok_or_else(|| refuse(name, PAIRS, item))?)
        })?;
    } else if is_json {
        return Err(refuse(name, PAIRS, &text));
    } else {
        let first = text.lines().next().unwrap_or_default();
        let delimiter = [b'\t', b',', b';'].into_iter().find(|delimiter| first.contains(char::from(*delimiter)));
        let mut rows = rows(&text, delimiter.unwrap_or(b' ')).peekable();
        let source = rows.peek().and_then(source_column);
        for row in rows.skip(usize::from(source.is_some())) {
            let ends: Vec<&str> = match source {
                Some(column) => row.iter().skip(column).take(2).map(str::trim).collect(),
                // Enough of them for the message.
                None => row.iter().take(40).map(str::trim).collect(),
            };
            if ends.len() != 2 {
                return Err(refuse(name, PAIRS, &Value::from(ends).to_string()));
            }
            list.push(ends)?;
        }
    }
    list.finish(2)
}

fn is_list(text: &str) -> bool {
    text.trim_start().starts_with('[')
}

fn pair(item: &Value) -> Option<[String; 2]> {
    match item {
        Value::Array(ends) if ends.len() == 2 => Some([scalar(&ends[0])?, scalar(&ends[1])?]),
        Value::Object(edge) => Some([scalar(edge.get("source")?)?, scalar(edge.get("target")?)?]),
        _ => None,
    }
}

/// If the row is a header. The edges of a job with groups or trials have a column for those first.
fn source_column(row: &StringRecord) -> Option<usize> {
    let headings: Vec<String> = row.iter().take(3).map(|heading| heading.trim().to_lowercase()).collect();
    headings.windows(2).position(|ends| ends == ["source", "target"] || ends == ["from", "to"])
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    reader.into_records().flatten().filter(|row| row.len() > 1 || row.iter().any(|field| !field.trim().is_empty()))
}

/// Gives `visit` the text of each item of a JSON list.
fn for_each_item(name: &str, json: &str, visit: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let mut deserializer = serde_json::Deserializer::from_str(json);
    let visited = deserializer.deserialize_seq(Items(visit)).and_then(|visited| deserializer.end().map(|()| visited));
    visited.map_err(|error| not_json(name, &error))?
}

struct Items<F>(F);

impl<'de, F: FnMut(&str) -> Result<()>> Visitor<'de> for Items<F> {
    type Value = Result<()>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self::Value, A::Error> {
        let mut visited = Ok(());
        while let Some(item) = items.next_element::<&RawValue>()? {
            visited = visited.and_then(|()| self.0(item.get()));
        }
        Ok(visited)
    }
}
