//! Communities that the user gives, as a node column.

use std::collections::HashMap;

use super::Nodes;
use crate::results::graph::number_by_size;
use crate::results::stored::StoredFit;
use crate::results::words::{quote, quote_some};
use crate::solver::{ColumnValues, Invalid};

/// For each of the `nodes`, its community. They count from 0, largest first, and a node with no value has one of its own.
pub fn of_column(fit: &StoredFit, nodes: &Nodes, name: &str) -> Result<Vec<usize>, Invalid> {
    let column = fit.node_attributes.iter().find(|column| column.name == name).ok_or_else(|| unknown(fit, name))?;
    let value = |input: usize| match &column.values {
        // Adding 0 makes -0 equal to 0.
        ColumnValues::Numbers(numbers) => Some(numbers[input] + 0.0).filter(|x| !x.is_nan()).map(|x| x.to_string()),
        ColumnValues::Categories(categories) => categories[input].clone(),
    };
    let mut firsts = HashMap::new();
    let first_of_its_value = |(node, &input)| value(input).map_or(node, |value| *firsts.entry(value).or_insert(node));
    Ok(number_by_size(&nodes.inputs.iter().enumerate().map(first_of_its_value).collect::<Vec<_>>()))
}

fn unknown(fit: &StoredFit, name: &str) -> Invalid {
    let names: Vec<&str> = fit.node_attributes.iter().map(|column| column.name.as_str()).collect();
    let known = match &names[..] {
        [] => "The job has none: run it with a table of them as `node_attributes`.".to_owned(),
        names => format!("The columns are {}.", quote_some(names)),
    };
    let detail = format!("`communities` is {}, which is not a node column. {known}", quote(name));
    Invalid::new("unknown_column", detail).about("communities")
}
