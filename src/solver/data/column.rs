//! What is known of the signals or of the nodes, beside their values.

use crate::solver::Invalid;
use crate::solver::warnings::some_names;
use crate::solver::words::start;

/// What a text costs beyond its bytes.
pub(in crate::solver) const STRING_BYTES: usize = 48;

/// One fact about each signal, such as its site, or about each node, such as its phylum.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// The heading.
    pub name: String,
    /// One entry for each signal or node, in the table's order.
    pub values: ColumnValues,
}

/// The entries of a [`Column`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColumnValues {
    /// NaN marks a missing one.
    Numbers(Vec<f64>),
    /// `None` marks a missing one.
    Categories(Vec<Option<String>>),
}

impl Column {
    /// A column of numbers, with NaN for a missing one.
    pub fn numbers(name: impl Into<String>, values: Vec<f64>) -> Self {
        Self { name: name.into(), values: ColumnValues::Numbers(values) }
    }

    /// A column of categories, with `None` for a missing one.
    pub fn categories(name: impl Into<String>, values: Vec<Option<String>>) -> Self {
        Self { name: name.into(), values: ColumnValues::Categories(values) }
    }

    pub(super) fn len(&self) -> usize {
        match &self.values {
            ColumnValues::Numbers(numbers) => numbers.len(),
            ColumnValues::Categories(categories) => categories.len(),
        }
    }

    pub(in crate::solver) fn is_missing(&self, index: usize) -> bool {
        match &self.values {
            ColumnValues::Numbers(numbers) => numbers[index].is_nan(),
            ColumnValues::Categories(categories) => categories[index].is_none(),
        }
    }

    /// About the memory that it holds.
    pub(in crate::solver) fn bytes(&self) -> usize {
        match &self.values {
            ColumnValues::Numbers(numbers) => 8 * numbers.len(),
            ColumnValues::Categories(texts) => {
                texts.iter().map(|text| STRING_BYTES + text.as_ref().map_or(0, String::len)).sum()
            }
        }
    }

    /// The distinct values of all the entries.
    pub(crate) fn all_levels(&self) -> Levels {
        self.levels(&(0..self.len()).collect::<Vec<_>>())
    }

    /// The distinct values of the `chosen` entries.
    pub(in crate::solver) fn levels(&self, chosen: &[usize]) -> Levels {
        let order = |a: &usize, b: &usize| match &self.values {
            // Adding 0 makes -0 equal to 0.
            ColumnValues::Numbers(numbers) => (numbers[*a] + 0.0).total_cmp(&(numbers[*b] + 0.0)),
            ColumnValues::Categories(categories) => categories[*a].cmp(&categories[*b]),
        };
        let mut present: Vec<usize> = chosen.iter().copied().filter(|&index| !self.is_missing(index)).collect();
        present.sort_by(order);
        let mut levels = Levels { names: Vec::new(), codes: vec![None; self.len()] };
        for equal in present.chunk_by(|a, b| order(a, b).is_eq()) {
            equal.iter().for_each(|&index| levels.codes[index] = Some(levels.names.len()));
            levels.names.push(match &self.values {
                ColumnValues::Numbers(numbers) => (numbers[equal[0]] + 0.0).to_string(),
                ColumnValues::Categories(categories) => categories[equal[0]].clone().unwrap_or_default(),
            });
        }
        levels
    }

    /// The sample column that `parameter` names.
    pub(in crate::solver) fn of_samples<'a>(
        columns: &'a [Self],
        parameter: &'static str,
        name: &str,
    ) -> Result<&'a Self, Invalid> {
        Self::find(columns, "sample", "samples", parameter, name)
    }

    /// The node column that `parameter` names.
    pub(in crate::solver) fn of_nodes<'a>(
        columns: &'a [Self],
        parameter: &'static str,
        name: &str,
    ) -> Result<&'a Self, Invalid> {
        Self::find(columns, "node", "node_attributes", parameter, name)
    }

    fn find<'a>(
        columns: &'a [Self],
        kind: &str,
        table: &str,
        parameter: &'static str,
        name: &str,
    ) -> Result<&'a Self, Invalid> {
        let Some(column) = columns.iter().find(|column| column.name == name) else {
            let mut names: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
            names.sort_by_cached_key(|other| {
                strsim::levenshtein(&start(name).to_lowercase(), &start(other).to_lowercase())
            });
            let known = match names.len() {
                0 => format!("There are none: give a table of them as `{table}`."),
                count => format!("The columns are {}.", some_names(&names, &(0..count).collect::<Vec<_>>())),
            };
            let detail = format!("`{parameter}` names `{}`, which is not a {kind} column. {known}", start(name));
            return Err(Invalid::new("unknown_column", detail).about(parameter));
        };
        if let ColumnValues::Numbers(numbers) = &column.values
            && let Some(index) = numbers.iter().position(|x| x.abs() > 1e100)
        {
            let detail =
                format!("Entry {} of `{name}` is {:e}, which is too large to compute with.", index + 1, numbers[index]);
            return Err(Invalid::new("invalid_value", detail).about(parameter));
        }
        Ok(column)
    }
}

/// A column as categories.
pub struct Levels {
    /// In sorted order.
    pub names: Vec<String>,
    /// Each entry's level. `None` for one that is missing or was not chosen.
    pub codes: Vec<Option<usize>>,
}

impl Levels {
    /// The number of entries at each level.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.names.len()];
        self.codes.iter().flatten().for_each(|&level| sizes[level] += 1);
        sizes
    }
}
