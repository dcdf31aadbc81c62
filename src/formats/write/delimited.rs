//! Arrays and records as CSV or TSV.

use std::io::{self, Write};

use super::array::{Array, Columns};
use super::records::{Field, Records};
use super::text::{Digits, defuse};

struct Sheet<'a> {
    csv: csv::Writer<&'a mut dyn Write>,
    digits: Digits,
    escape: bool,
}

impl<'a> Sheet<'a> {
    fn new(delimiter: u8, escape: bool, out: &'a mut dyn Write) -> Self {
        let csv = csv::WriterBuilder::new().delimiter(delimiter).from_writer(out);
        Self { csv, digits: Digits::default(), escape }
    }

    fn row<'f>(&mut self, fields: impl IntoIterator<Item = Field<'f>>) -> io::Result<()> {
        for field in fields {
            match field {
                Field::Number(value) => self.csv.write_field(self.digits.or(value, "")),
                Field::Name(name) | Field::Trial(name) if self.escape => self.csv.write_field(&*defuse(name)),
                Field::Name(name) | Field::Trial(name) => self.csv.write_field(name),
            }?;
        }
        Ok(self.csv.write_record(None::<&[u8]>)?)
    }
}

pub fn array(array: &Array, delimiter: u8, escape: bool, out: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(delimiter, escape, out);
    let mut headings = if array.trials.is_some() { vec!["trial", "node"] } else { vec!["node"] };
    match array.columns {
        Columns::Nodes => headings.extend(array.nodes.iter().map(String::as_str)),
        Columns::Signals(names) => headings.extend(names.iter().map(String::as_str)),
        Columns::Single(heading) => headings.push(heading),
    }
    sheet.row(headings.into_iter().map(Field::Name))?;
    let [trials, _, columns] = array.extents();
    for k in 0..trials {
        for (i, node) in array.nodes.iter().enumerate() {
            let trial = array.trials.map(|names| Field::Trial(&names[k]));
            let values = (0..columns).map(|j| Field::Number((array.cell)(k, i, j)));
            sheet.row(trial.into_iter().chain([Field::Name(node)]).chain(values))?;
        }
    }
    sheet.csv.flush()
}

pub fn records(records: Records, delimiter: u8, escape: bool, out: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(delimiter, escape, out);
    let (extra_heading, extra_value) = records.constant_column.unzip();
    sheet.row(records.headings.into_iter().chain(extra_heading).map(Field::Name))?;
    for row in records.rows {
        sheet.row(row.into_iter().chain(extra_value.map(Field::Name)))?;
    }
    sheet.csv.flush()
}
