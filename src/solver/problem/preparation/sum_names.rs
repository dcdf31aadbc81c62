//! Which nodes `aggregate` puts together, and what it calls their sums.

use std::collections::{HashMap, HashSet};

use crate::solver::data::Levels;
use crate::solver::{Column, ColumnValues, Invalid, RANKS, are_a_taxonomy};

/// A node's level in each column of a [`Classifier`]. Nodes with one key are summed.
pub type Key = Vec<Option<usize>>;

pub struct Classifier<'a> {
    /// The column to sum by, then the ranks above it from the nearest, then those that say which assay a node is of.
    columns: Vec<(&'a str, Levels)>,
    /// How many of `columns` come before the assays'.
    lineage: usize,
    is_taxonomy: bool,
}

impl<'a> Classifier<'a> {
    /// `assays` name the columns whose values are never summed together. One that is not there is refused later.
    pub fn new(columns: &'a [Column], name: &str, assays: &[&str]) -> Result<Self, Invalid> {
        let own = Column::of_nodes(columns, "aggregate", name)?;
        let find = |name: &&str| columns.iter().find(|column| column.name == *name);
        let is_text = |column: &&Column| matches!(column.values, ColumnValues::Categories(_));
        let ranks = RANKS.iter().enumerate().filter_map(|(rank, name)| Some((rank, find(name).filter(is_text)?)));
        let (known, mut above): (Vec<usize>, Vec<&Column>) = ranks.unzip();
        let rank = above.iter().position(|column| column.name == name).filter(|_| are_a_taxonomy(&known));
        above.truncate(rank.unwrap_or(0));
        let lineage = 1 + above.len();
        let all = [own].into_iter().chain(above.into_iter().rev()).chain(assays.iter().filter_map(find));
        let columns = all.map(|column| (column.name.as_str(), named_levels(column))).collect();
        Ok(Self { columns, lineage, is_taxonomy: rank.is_some() })
    }

    pub fn has_value(&self, node: usize) -> bool {
        self.columns[0].1.codes[node].is_some()
    }

    /// `None` for a node that has no value, and is no taxon or is of no assay.
    pub fn key(&self, node: usize) -> Option<Key> {
        let key: Key = self.columns.iter().map(|(_, levels)| levels.codes[node]).collect();
        let is_taxon = self.is_taxonomy && key[self.lineage..].iter().all(Option::is_some);
        (key[0].is_some() || is_taxon).then_some(key)
    }

    /// A distinct name for each key, and none that is `taken`.
    pub fn names(&self, keys: &[&Key], taken: &HashSet<&str>) -> Vec<String> {
        let mut names: Vec<String> = keys.iter().map(|key| self.plain_name(key)).collect();
        let mut namesakes: HashMap<String, Vec<usize>> = HashMap::new();
        names.iter().enumerate().for_each(|(sum, name)| namesakes.entry(name.clone()).or_default().push(sum));
        for sums in namesakes.into_values().filter(|sums| sums.len() > 1) {
            let marks = self.tell_apart(&sums.iter().map(|&sum| keys[sum]).collect::<Vec<_>>());
            sums.into_iter().zip(marks).for_each(|(sum, marks)| names[sum] += &format!(" ({})", marks.join(", ")));
        }
        let mut seen = HashSet::new();
        for name in &mut names {
            while taken.contains(name.as_str()) || !seen.insert(name.clone()) {
                *name += &format!(" ({})", self.columns[0].0);
            }
        }
        names
    }

    fn value(&self, key: &Key, column: usize) -> Option<&str> {
        key[column].map(|code| self.columns[column].1.names[code].as_str())
    }

    /// The place in `columns` of the lowest rank that the key has.
    fn lowest(&self, key: &Key) -> Option<usize> {
        (0..self.lineage).find(|&column| key[column].is_some())
    }

    fn plain_name(&self, key: &Key) -> String {
        let Some(lowest) = self.lowest(key) else { return "unclassified".to_owned() };
        let value = self.value(key, lowest).unwrap_or_default();
        let has_genus = self.lineage > 1 && (self.columns[0].0, self.columns[1].0) == ("species", "genus");
        let genus = has_genus.then(|| self.value(key, 1)).flatten();
        match genus {
            _ if lowest > 0 => format!("unclassified {value}"),
            // An epithet alone, such as `coli`.
            Some(genus) if value.starts_with(char::is_lowercase) => format!("{genus} {value}"),
            _ => value.to_owned(),
        }
    }

    /// For keys of one name, the fewest facts that differ among them: the rank that gave the name, and then the nearest.
    fn tell_apart(&self, keys: &[&Key]) -> Vec<Vec<String>> {
        let fact = |key: &Key, column: usize| match column {
            0 => self.lowest(key).map_or("no rank", |lowest| self.columns[lowest].0).to_owned(),
            _ => self.value(key, column).map_or_else(|| format!("no {}", self.columns[column].0), str::to_owned),
        };
        let distinct = |marks: &[Vec<String>]| marks.iter().collect::<HashSet<_>>().len();
        let mut marks = vec![Vec::new(); keys.len()];
        for column in 0..self.columns.len() {
            let mut longer = marks.clone();
            longer.iter_mut().zip(keys).for_each(|(marks, key)| marks.push(fact(key, column)));
            if distinct(&longer) > distinct(&marks) {
                marks = longer;
            }
        }
        marks
    }
}

/// A blank is no value.
fn named_levels(column: &Column) -> Levels {
    let Levels { names, mut codes } = column.all_levels();
    codes.iter_mut().for_each(|code| _ = code.take_if(|code| names[*code].trim().is_empty()));
    Levels { names, codes }
}
