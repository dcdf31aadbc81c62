//! What is known of the signals or of the nodes, beside their values.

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
}
