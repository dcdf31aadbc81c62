//! Finds the row of a table of descriptions for each place on one axis of the data.
//!
//! Rows go by position only where nothing in the table could be meant as their names. Names that nearly match, or
//! match in part, are a refusal: a guess would give a signal another's covariates.

use std::{
    cmp::Reverse,
    collections::{HashMap, HashSet},
};

use crate::{
    formats::read::{Attributes, are_positions, name_key},
    request::{Error, Result, excerpt},
    solver::{ColumnValues, first_few},
};

/// The most names that a message shows.
const SHOWN: usize = 5;

/// One axis of the data.
#[derive(Clone, Copy)]
pub(super) struct Axis<'a> {
    pub noun: &'static str,
    pub names: &'a [String],
    /// Whether the names came with the data, rather than count from 0.
    pub named: bool,
}

/// A list that could name the table's rows.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    /// `None` for the row names.
    pub column: Option<usize>,
    pub names: &'a [String],
}

pub(super) struct IntendedKey<'a> {
    pub key: Key<'a>,
    /// The number of the axis's names that it has, or nearly has.
    pub near: usize,
}

/// For each place on the axis, the table's row.
pub(super) struct Rows {
    pub rows: Vec<usize>,
    /// The column that named the rows, unless the row names did.
    pub key_column: Option<usize>,
}

/// Also offers as keys the columns in which most values differ. A column of names that has a repeat or a gap is still
/// the one to go by, and to complain of.
pub(super) fn with_flawed_keys(table: &Attributes) -> Attributes {
    let mut table = table.clone();
    for (column, spelling) in table.columns.iter().zip(&mut table.spellings).filter(|(_, spelling)| spelling.is_none())
    {
        let is_measured =
            matches!(&column.values, ColumnValues::Numbers(numbers) if numbers.iter().any(|x| x.fract().abs() > 0.0));
        let mostly_differ = |texts: &Vec<String>| 2 * texts.iter().collect::<HashSet<_>>().len() > texts.len();
        *spelling = (!is_measured).then(|| column.texts()).filter(mostly_differ);
    }
    table
}

pub(super) fn keys(table: &Attributes) -> impl Iterator<Item = Key<'_>> {
    table.keys().map(|(column, names)| Key { column, names })
}

impl Axis<'_> {
    /// Whether the names say more than the order does.
    pub fn has_words(self) -> bool {
        self.named && !are_positions(self.names)
    }

    /// The number of places whose name `key` has.
    pub fn hits(self, key: Key) -> usize {
        self.hits_by(key, name_key)
    }

    fn hits_by(self, key: Key, spell: fn(&str) -> String) -> usize {
        let known: HashSet<String> = key.names.iter().map(|name| spell(name)).collect();
        self.names.iter().filter(|name| known.contains(&spell(name))).count()
    }

    /// Whether `key` may stand for this axis. Any column of small numbers has some of 1, 2, 3, so names that only
    /// count are matched to the row names, or to a column that is headed as the axis is.
    fn admits(self, table: &Attributes, key: Key) -> bool {
        let heading = key.column.map(|column| table.columns[column].name.to_lowercase());
        let is_first = key.column == Some(0) && self.named;
        self.has_words() || is_first || heading.is_none_or(|heading| heading == self.noun || heading == "name")
    }

    /// The rows by name, if some key names every place.
    pub fn find(self, parameter: &str, table: &Attributes) -> Result<Option<Rows>> {
        let mut keys: Vec<Key> = keys(table).filter(|key| self.admits(table, *key)).collect();
        // R and pandas write row numbers beside the real names.
        keys.sort_by_key(|key| key.column.is_none() && are_positions(key.names));
        for key in keys {
            if let Some(rows) = self.rows_by(parameter, key)? {
                return Ok(Some(Rows { rows, key_column: key.column }));
            }
            // A key that has most of the names is the one that was meant, and later numbers could match only by chance.
            if self.named && 2 * self.hits(key) > self.names.len() && self.names.iter().all(|name| is_number(name)) {
                break;
            }
        }
        Ok(None)
    }

    fn rows_by(self, parameter: &str, key: Key) -> Result<Option<Vec<usize>>> {
        if self.is_in_order_of(key) {
            return Ok(Some((0..self.names.len()).collect()));
        }
        if let Some(rows) = self.rows_by_number(key) {
            return Ok(Some(rows));
        }
        if !self.named || self.hits(key) < self.names.len() {
            return Ok(None);
        }
        let mut rows_named: HashMap<String, Vec<usize>> = HashMap::new();
        for (row, name) in key.names.iter().enumerate() {
            rows_named.entry(name_key(name)).or_default().push(row);
        }
        let row = |name: &String| match rows_named[&name_key(name)][..] {
            [first, second, ..] => {
                let detail = format!(
                    "`{parameter}` has more than one row for the {} `{}`: rows {} and {}, counted from 1 below the heading. Keep one.",
                    self.noun,
                    excerpt(name),
                    first + 1,
                    second + 1
                );
                Err(Error::invalid("duplicate_name", detail).about(parameter))
            }
            ref rows => Ok(rows[0]),
        };
        self.names.iter().map(row).collect::<Result<_>>().map(Some)
    }

    /// Whether the two lists are the same, which settles names that repeat. A reader gives a repeated node `_2`.
    fn is_in_order_of(self, key: Key) -> bool {
        let mut seen = HashSet::new();
        let mut same = |(ours, theirs): (&String, &String)| {
            let (ours, theirs) = (name_key(ours), name_key(theirs));
            let is_renamed =
                ours.rsplit_once('_').is_some_and(|(stem, copy)| stem == theirs && copy.parse::<u32>().is_ok());
            let is_same = ours == theirs;
            let is_repeat = !seen.insert(theirs);
            is_same || (is_repeat && is_renamed)
        };
        self.names.len() == key.names.len() && self.names.iter().zip(key.names).all(&mut same)
    }

    /// Where the axis only counts, rows that are numbered from 0 or from 1, in any order, go by their numbers.
    fn rows_by_number(self, key: Key) -> Option<Vec<usize>> {
        if self.has_words() || key.names.len() != self.names.len() {
            return None;
        }
        let numbers: Vec<usize> = key.names.iter().map(|name| name.trim().parse().ok()).collect::<Option<_>>()?;
        let mut rows: Vec<usize> = (0..numbers.len()).collect();
        rows.sort_by_key(|&row| numbers[row]);
        let counts_from = |first: usize| rows.iter().zip(first..).all(|(&row, number)| numbers[row] == number);
        (counts_from(0) || counts_from(1)).then_some(rows)
    }

    /// The key that was evidently meant to name this axis, though it lacks some names.
    pub fn intended_key<'t>(self, table: &'t Attributes) -> Option<IntendedKey<'t>> {
        let evidence = |key: Key<'t>| {
            let near = self.hits_by(key, skeleton);
            let are_numbers = key.names.iter().all(|name| is_number(name));
            let is_intended = if self.has_words() {
                // Numbers meet by chance, as ages do with the numbers of patients.
                let least = if are_numbers { self.names.len().div_ceil(2) } else { 1 };
                near >= least || (is_row_names(table, key) && !are_positions(key.names))
            } else {
                let mostly = 2 * near > self.names.len() && self.admits(table, key);
                self.named && (mostly || (key.column.is_none() && are_numbers))
            };
            is_intended.then_some(IntendedKey { key, near })
        };
        // Row numbers that `find` passed over may have every name. Of equals, the first is the likeliest.
        keys(table)
            .filter(|key| self.hits(*key) < self.names.len())
            .filter_map(evidence)
            .min_by_key(|intended| Reverse(intended.near))
    }

    /// The refusal of a key that lacks some of the names.
    pub fn lacking(self, parameter: &str, table: &Attributes, key: Key) -> Error {
        let ours: HashSet<String> = self.names.iter().map(|name| name_key(name)).collect();
        let theirs: HashSet<String> = key.names.iter().map(|name| name_key(name)).collect();
        let absent: Vec<&String> = self.names.iter().filter(|name| !theirs.contains(&name_key(name))).collect();
        let unused: Vec<&String> = key.names.iter().filter(|name| !ours.contains(&name_key(name))).collect();
        let place = match key.column.map(|column| &table.columns[column].name).or(table.names_heading.as_ref()) {
            Some(heading) if !heading.is_empty() => format!("its column `{}`", excerpt(heading)),
            _ => "its row names".to_owned(),
        };
        let mut detail = format!(
            "`{parameter}` has no row for {} of the data's {} {}s, going by {place}: {}.",
            absent.len(),
            self.names.len(),
            self.noun,
            some_names(&absent)
        );
        // A row that no other name has taken is the likelier match.
        let candidates = if unused.is_empty() { key.names.iter().collect() } else { unused };
        if let Some((name, near)) = absent.first().and_then(|name| Some((name, nearest(name, &candidates)?))) {
            detail += &format!(" The nearest to `{}` is `{}`.", excerpt(name), excerpt(near));
            if r_name(name) == **near || r_name(near) == **name {
                detail += " R changes names like this, unless a file is read with `check.names = FALSE`.";
            }
        }
        detail += &format!(" Give it a row for each {}, under the name that the data use.", self.noun);
        Error::invalid("name_mismatch", detail).about(parameter)
    }
}

/// Whether the key is the row names, or stands where a file has them: first, with a different word in each row.
fn is_row_names(table: &Attributes, key: Key) -> bool {
    let is_first_in_file = key.column == Some(0) && table.read_as.format != "json";
    key.column.is_none() || (is_first_in_file && are_distinct_words(key.names))
}

pub(super) fn are_distinct_words(names: &[String]) -> bool {
    let distinct: HashSet<&String> = names.iter().collect();
    distinct.len() == names.len() && names.iter().any(|name| !is_number(name))
}

fn is_number(name: &str) -> bool {
    name.trim().parse::<f64>().is_ok()
}

pub(super) fn some_names(names: &[&String]) -> String {
    first_few(names.iter().map(|name| format!("`{}`", excerpt(name))), SHOWN)
}

fn nearest<'a>(name: &str, candidates: &[&'a String]) -> Option<&'a String> {
    let distance =
        |spell: fn(&str) -> String, other: &str| strsim::levenshtein(&excerpt(&spell(name)), &excerpt(&spell(other)));
    candidates.iter().copied().min_by_key(|other| (distance(skeleton, other), distance(name_key, other)))
}

/// What is left of a name whatever R or a spreadsheet did to it: `1-A`, `X1.A` and `01_a` are all `1a`.
fn skeleton(name: &str) -> String {
    let name = name_key(name).to_lowercase();
    let bare = name.strip_prefix('x').filter(|rest| !rest.starts_with(char::is_alphabetic)).unwrap_or(&name);
    let bare = bare.strip_suffix(".0").unwrap_or(bare);
    bare.trim_start_matches('0').chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The name as R's `make.names` spells it.
fn r_name(name: &str) -> String {
    let prefix = if name.starts_with(|c: char| c.is_alphabetic() || c == '.') { "" } else { "X" };
    prefix.chars().chain(name.chars().map(|c| if c.is_alphanumeric() || c == '_' { c } else { '.' })).collect()
}
