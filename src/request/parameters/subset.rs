//! The values of some columns, from a JSON object or from lines such as `site=north,south`.

use std::collections::BTreeMap;

use serde_json::value::{RawValue, to_raw_value};

use super::{
    Raw,
    convert::{self, content, not_json, refuse},
    fields::Members,
    lists,
};
use crate::request::{Error, Result};

const WANTED: &str = r#"a column and the values to keep, such as site=north,south or {"site": ["north", "south"]}"#;

/// The most memory that converting it takes: that of a list, and a `String` for each value.
pub(super) fn memory(raw: &Raw) -> u64 {
    2 * lists::memory(raw)
}

/// The object as JSON, and the number of names in it. A column that is given twice has the values of both.
pub(super) fn values(name: &str, given: Vec<Raw>) -> Result<(Box<RawValue>, u64)> {
    let mut columns: BTreeMap<String, Vec<String>> = BTreeMap::new();
    let too_many = || Error::parameter(name, format!("`{name}` must have fewer than {} columns.", Members::MOST));
    let mut add = |column: String, values: Raw| -> Result<()> {
        let (values, _) = lists::names(name, values)?;
        columns.entry(column).or_default().extend(serde_json::from_str::<Vec<String>>(values.get())?);
        if columns.len() < Members::MOST { Ok(()) } else { Err(too_many()) }
    };
    for raw in given {
        let (text, is_json) = content(name, raw)?;
        if text.trim_start().starts_with('{') {
            let Members(members) = serde_json::from_str(&text).map_err(|error| not_json(name, &error))?;
            if members.len() == Members::MOST {
                return Err(too_many());
            }
            members.into_iter().try_for_each(|(column, values)| add(column, Raw::Json(values.get().to_owned())))?;
            continue;
        }
        let text = if is_json { convert::text(name, Raw::Json(text))? } else { text };
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            let (column, values) = line.split_once('=').ok_or_else(|| refuse(name, WANTED, line))?;
            add(column.trim().to_owned(), Raw::Text(values.to_owned()))?;
        }
    }
    // A column's entry in the map takes as much as a few names.
    let names = columns.values().map(|values| 4 + values.len() as u64).sum();
    Ok((to_raw_value(&columns)?, names))
}
