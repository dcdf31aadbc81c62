//! A list of records, as JSON or as a table.

use std::io::{self, Write};

use serde_json::json;

use super::attribute::{Attribute, Value};
use super::format::Format;
use super::text::{Digits, Sheet, json_list};

/// The default comes first.
pub const FORMATS: &[Format] = &[Format::Json, Format::Csv, Format::Tsv];

/// A list of records, held as columns.
#[derive(Default)]
pub struct Records<'a> {
    /// The list's key in JSON.
    pub name: &'static str,
    pub columns: Vec<Attribute<'a>>,
    /// More columns. JSON has them in an object under this key, and a table heads them `KEY.NAME`.
    pub nested: Option<(&'static str, Vec<Attribute<'a>>)>,
    /// Columns that come after those.
    pub later_columns: Vec<Attribute<'a>>,
    /// The heading and the value of a last column that only tables have.
    pub constant_column: Option<(&'static str, &'static str)>,
    /// Whether JSON also lists each column's name and type.
    pub lists_columns: bool,
    /// More lists and single values, which only JSON has.
    pub further: Vec<Self>,
    pub fields: Vec<(&'static str, serde_json::Value)>,
}

impl<'a> Records<'a> {
    pub fn new(name: &'static str, columns: Vec<Attribute<'a>>) -> Self {
        Self { name, columns, ..Self::default() }
    }

    /// Without their last column, Gephi takes the edges of a table as directed.
    pub fn of_edges(name: &'static str, columns: Vec<Attribute<'a>>) -> Self {
        Self { constant_column: Some(("type", "Undirected")), ..Self::new(name, columns) }
    }

    /// `escape` keeps a spreadsheet from running the text in CSV and TSV.
    pub fn write(&self, format: Format, escape: bool, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Json => self.write_json(out),
            Format::Csv | Format::Tsv => self.write_table(Sheet::new(format, escape, out)),
            other => Err(other.cannot_hold("records")),
        }
    }

    fn count(&self) -> usize {
        self.columns.first().map_or(0, Attribute::count)
    }

    fn write_table(&self, mut sheet: Sheet) -> io::Result<()> {
        let mut headings: Vec<String> = self.columns.iter().map(|column| column.name.clone()).collect();
        let mut columns: Vec<&Attribute> = self.columns.iter().collect();
        if let Some((key, nested)) = &self.nested {
            headings.extend(nested.iter().map(|column| format!("{key}.{}", column.name)));
            columns.extend(nested);
        }
        headings.extend(self.later_columns.iter().map(|column| column.name.clone()));
        columns.extend(&self.later_columns);
        let (last_heading, last_value) = self.constant_column.unzip();
        sheet.row(headings.iter().map(String::as_str).chain(last_heading).map(Value::Text))?;
        for row in 0..self.count() {
            sheet.row(columns.iter().map(|column| column.get(row)).chain(last_value.map(Value::Text)))?;
        }
        sheet.finish()
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"{")?;
        if self.lists_columns {
            let describe = |column: &Attribute| json!({"name": column.name, "type": if column.is_number() { "number" } else { "category" }});
            write!(out, "\"columns\":{},", json!(self.columns.iter().map(describe).collect::<Vec<_>>()))?;
        }
        self.write_list(out)?;
        for records in &self.further {
            out.write_all(b",")?;
            records.write_list(out)?;
        }
        self.fields.iter().try_for_each(|(name, value)| write!(out, ",\"{name}\":{value}"))?;
        out.write_all(b"}\n")
    }

    fn write_list(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "\"{}\":", self.name)?;
        json_list(out, 0..self.count(), |out, row| {
            out.write_all(b"{")?;
            write_fields(&self.columns, row, out)?;
            if let Some((key, nested)) = &self.nested {
                write!(out, ",\"{key}\":{{")?;
                write_fields(nested, row, out)?;
                out.write_all(b"}")?;
            }
            if !self.later_columns.is_empty() {
                out.write_all(b",")?;
                write_fields(&self.later_columns, row, out)?;
            }
            out.write_all(b"}")
        })
    }
}

fn write_fields(columns: &[Attribute], row: usize, out: &mut dyn Write) -> io::Result<()> {
    for (index, column) in columns.iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        serde_json::to_writer(&mut *out, &column.name)?;
        out.write_all(b":")?;
        match column.get(row) {
            Value::Number(value) => out.write_all(Digits::default().or(value, "null").as_bytes())?,
            other => serde_json::to_writer(&mut *out, &other)?,
        }
    }
    Ok(())
}
