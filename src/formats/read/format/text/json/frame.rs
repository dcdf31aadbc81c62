//! Data frames, in the orientations that pandas and jsonlite write.

use std::borrow::Cow;
use std::collections::HashMap;

use super::tree::Json;
use crate::formats::read::array::Array;
use crate::formats::read::context::{Context, Purpose};
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::rows::{self, Grid, Stored};

type Members<'a> = [(Cow<'a, str>, Json<'a>)];

fn put(grid: &mut Grid, row: usize, column: usize, value: &Json) {
    let cell = match value {
        Json::Number(value) => Stored::Number(*value),
        Json::Answer(yes) => Stored::Answer(*yes),
        Json::Text(text) => grid.text(text),
        // jsonlite boxes single values unless it is told not to.
        Json::Numbers(numbers) if numbers.len() == 1 => Stored::Number(numbers[0]),
        Json::List(items) if items.len() == 1 => return put(grid, row, column, &items[0]),
        _ => grid.text("(nested)"),
    };
    grid.set(row, column, cell);
}

fn ragged(what: &str, found: usize, expected: usize) -> ReadError {
    let detail =
        format!("{what} has {found} values, but the table needs {expected}. Give `null` for each missing value.");
    ReadError::invalid("ragged_row", detail)
}

/// Rows as lists, each after its name if there is an `index`.
fn fill_rows(rows: &[Json], index: Option<&Json>, width: usize, context: &mut Context) -> Result<Grid> {
    let offset = usize::from(index.is_some());
    let mut grid = Grid::new(rows.len(), width + offset, context)?;
    for (i, row) in rows.iter().enumerate() {
        if row.length() != Some(width) {
            return Err(ragged(&format!("Row {i} (counted from 0)"), row.length().unwrap_or(1), width));
        }
        row.each(|j, value| {
            put(&mut grid, i, j + offset, value);
            Ok(())
        })?;
    }
    if let Some(names) = index.map(Json::names) {
        if names.len() != rows.len() {
            return Err(ragged("`index`", names.len(), rows.len()));
        }
        for (i, name) in names.iter().enumerate() {
            let name = grid.text(name);
            grid.set(i, 0, name);
        }
    }
    Ok(grid)
}

/// `[["", "plot1"], ["Alder", 5]]`: a sheet's rows, with its names among them.
pub fn sheet(rows: &[Json], context: &mut Context) -> Result<Array> {
    let width = rows.last().and_then(Json::length).unwrap_or(0);
    rows::read_sheet(&fill_rows(rows, None, width, context)?, context)
}

/// `{"columns": [...], "index": [...], "data": [[...]]}`
pub fn split(columns: &Json, index: Option<&Json>, data: &Json, context: &mut Context) -> Result<Array> {
    let mut header = columns.names();
    let grid = fill_rows(data.items(), index, header.len(), context)?;
    if index.is_some() {
        header.insert(0, String::new());
    }
    rows::read_frame(&grid, header, context)
}

/// The distinct keys of some objects, in order of first mention, and the position of each.
fn keys<'a>(objects: impl Iterator<Item = &'a Json<'a>>) -> Result<(Vec<&'a str>, HashMap<&'a str, usize>)> {
    let mut order = vec![];
    let mut positions = HashMap::new();
    let mut last_seen = vec![];
    for (i, object) in objects.enumerate() {
        let Json::Object(members) = object else {
            let detail =
                format!("Item {i} (counted from 0) is not an object, as the first is. Give all items the same form.");
            return Err(ReadError::invalid("ragged_row", detail));
        };
        // A key that an earlier object left out goes after the key that comes before it here.
        let mut previous = None;
        for (key, _) in members {
            let id = *positions.entry(key.as_ref()).or_insert_with(|| {
                last_seen.push(usize::MAX);
                let at = if i == 0 || order.len() > 10_000 {
                    order.len()
                } else {
                    order.iter().position(|k| Some(*k) == previous).map_or(0, |at| at + 1)
                };
                order.insert(at, key.as_ref());
                last_seen.len() - 1
            });
            if std::mem::replace(&mut last_seen[id], i) == i {
                let detail = format!("The key {} occurs twice in one object. Give each its own name.", quote(key));
                return Err(ReadError::invalid("duplicate_name", detail));
            }
            previous = Some(key.as_ref());
        }
    }
    let positions = order.iter().enumerate().map(|(at, &key)| (key, at)).collect();
    Ok((order, positions))
}

fn members<'a>(object: &'a Json<'a>) -> &'a Members<'a> {
    if let Json::Object(members) = object { members } else { &[] }
}

/// `[{"species": "Alder", "plot1": 5}, ...]`. `index` is the key that names the rows.
pub fn records(records: &[Json], index: &str, context: &mut Context) -> Result<Array> {
    let (mut header, mut positions) = keys(records.iter())?;
    if let Some(&at) = positions.get(index) {
        header[..=at].rotate_right(1);
        positions = header.iter().enumerate().map(|(at, &key)| (key, at)).collect();
        if matches!(index, "_row" | "index") {
            header[0] = "";
        }
    }
    let mut grid = Grid::new(records.len(), header.len(), context)?;
    for (i, record) in records.iter().enumerate() {
        members(record).iter().for_each(|(key, value)| put(&mut grid, i, positions[key.as_ref()], value));
    }
    rows::read_frame(&grid, header.into_iter().map(str::to_owned).collect(), context)
}

/// `{"plot1": {"Alder": 5, ...}, ...}`
pub fn keyed_columns(columns: &Members, context: &mut Context) -> Result<Array> {
    let (index, positions) = keys(columns.iter().map(|(_, column)| column))?;
    let mut grid = Grid::new(index.len(), columns.len() + 1, context)?;
    for (i, name) in index.iter().enumerate() {
        let name = grid.text(name);
        grid.set(i, 0, name);
    }
    for (j, (_, column)) in columns.iter().enumerate() {
        members(column).iter().for_each(|(key, value)| put(&mut grid, positions[key.as_ref()], j + 1, value));
    }
    let header = std::iter::once(String::new()).chain(columns.iter().map(|(name, _)| name.to_string())).collect();
    let array = rows::read_frame(&grid, header, context)?;
    let is_guess = context.options.nodes.is_none() || (context.is_auto() && array.axes.nodes == 0);
    if is_guess && context.purpose != Purpose::Attributes && context.read_as.node_column.is_none() {
        let message = format!(
            "The outer keys, such as {}, were read as signals, as pandas writes its columns. If they are the nodes (`orient=\"index\"`), set `nodes=columns`.",
            quote(&columns[0].0)
        );
        context.warn_and_suggest("orientation_guessed", message, "nodes", ["columns"]);
    }
    Ok(array)
}

/// `{"species": ["Alder", ...], "plot1": [5, ...]}`, or one value a key.
pub fn listed_columns(columns: &Members, context: &mut Context) -> Result<Array> {
    let mut columns: Vec<_> = columns.iter().collect();
    columns.sort_by_key(|(name, _)| name != "_row");
    let height = columns[0].1.length().unwrap_or(1);
    let mut grid = Grid::new(height, columns.len(), context)?;
    for (j, (name, column)) in columns.iter().enumerate() {
        match column.length() {
            None if height == 1 => put(&mut grid, 0, j, column),
            Some(length) if length == height => column.each(|i, value| {
                put(&mut grid, i, j, value);
                Ok(())
            })?,
            length => return Err(ragged(&format!("The key {}", quote(name)), length.unwrap_or(1), height)),
        }
    }
    let header =
        columns.iter().map(|(name, _)| if name == "_row" { String::new() } else { name.to_string() }).collect();
    rows::read_frame(&grid, header, context)
}
