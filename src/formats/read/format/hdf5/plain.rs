//! HDF5 in no known layout: named arrays in groups, as h5py and NetCDF-4 write them.

use std::collections::HashSet;

use hdf5_reader::Datatype;

use super::file::{Node, values};
use crate::formats::read::array::variables::{Variable, Workspace};
use crate::formats::read::array::{Array, columns};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::rows::{self, Grid, Stored};
use crate::solver::ColumnValues;

/// No more members than this are looked at.
const MOST_MEMBERS: usize = 10_000;

enum Content {
    Dense(Node),
    Sparse { group: Node, by_row: bool },
    Records(Node),
}

/// The shape of a group that holds a sparse matrix as AnnData does, and whether it is compressed by row.
pub fn sparse_layout(group: &Node, context: &mut Context) -> Result<Option<([usize; 2], bool)>> {
    let Some(starts) = group.get("indptr")? else { return Ok(None) };
    let stated = match group.get("shape")?.filter(|shape| shape.shape() == [2]) {
        Some(shape) => Some(shape.values(context)?),
        None => group.attribute("shape").or_else(|| group.attribute("h5sparse_shape")),
    };
    let Some(&[rows, columns]) = stated.and_then(|shape| shape.numbers().ok()?.lengths()).as_deref() else {
        return Ok(None);
    };
    let storage = [
        group.text("encoding-type", context)?,
        group.text("h5sparse_format", context)?,
        group.text("format", context)?,
    ]
    .concat();
    let lines = starts.shape().first().map(|length| length.wrapping_sub(1));
    Ok(match (storage.contains("csr"), storage.contains("csc")) {
        (false, false) if rows == columns => None,
        (false, false) => Some(([rows, columns], lines == Some(rows))),
        (by_row, _) => Some(([rows, columns], by_row)),
    })
}

/// A member of a group, or its path if it cannot be opened.
type Member = std::result::Result<Node, String>;

/// Calls `visit` with each member below a group, and goes into the groups for which it gives `true`.
pub fn walk(
    root: &Node,
    context: &mut Context,
    visit: &mut dyn FnMut(Member, &mut Context) -> Result<bool>,
) -> Result<()> {
    // Links may lead back to a group, or to one dataset twice.
    let mut seen = HashSet::from([root.address()]);
    let mut pending = vec![(root.clone(), 0)];
    while let Some((group, depth)) = pending.pop().filter(|_| seen.len() < MOST_MEMBERS) {
        context.limits.check_depth(depth)?;
        for name in group.member_names(context)?.into_iter().filter(|name| !name.starts_with('#')).take(MOST_MEMBERS) {
            match group.child(&name) {
                Ok(Some(member)) if seen.insert(member.address()) => {
                    if visit(Ok(member.clone()), context)? && member.dataset().is_none() {
                        pending.push((member, depth + 1));
                    }
                }
                Ok(_) => {}
                Err(_) => _ = visit(Err(format!("{}/{name}", group.path).trim_start_matches('/').to_owned()), context)?,
            }
        }
    }
    Ok(())
}

/// As [`read`], for a file that says nothing of the way in which its matrix lies.
pub fn read_data(root: &Node, context: &mut Context) -> Result<Array> {
    let array = read(root, context)?;
    let is_unnamed = array.names.iter().all(Option::is_none) && context.options.node_names.is_none();
    if let (&[rows, columns], true) = (&array.shape[..], is_unnamed && context.is_data() && context.is_auto()) {
        let message = format!(
            "The matrix has no names, and was read as {rows} nodes x {columns} signals. R and MATLAB write an HDF5 matrix with its axes swapped: if there are {columns} nodes, set `nodes=columns`."
        );
        context.warn_and_suggest("orientation_guessed", message, "nodes", ["columns"]);
    }
    Ok(array)
}

/// The file's only matrix or table, or the one that `variable` names.
pub fn read(root: &Node, context: &mut Context) -> Result<Array> {
    let mut found = Workspace::default();
    let mut lists = vec![];
    walk(root, context, &mut |member, context| {
        let node = match member {
            Ok(node) => node,
            Err(name) => {
                found.unread.push(Variable { name, shape: vec![], content: "data that lie in another file, or are stored in a way that is not read. Copy them into a plain dataset" });
                return Ok(false);
            }
        };
        let name = node.path.clone();
        let mut shape = node.shape();
        match node.dataset().map(|dataset| dataset.dtype()) {
            None => {
                let Some((shape, by_row)) = sparse_layout(&node, context)? else { return Ok(true) };
                found.arrays.push(Variable {
                    name,
                    shape: shape.to_vec(),
                    content: Content::Sparse { group: node, by_row },
                });
            }
            // NetCDF keeps each dimension as a dataset that was never written.
            Some(_) if node.text("NAME", context)?.starts_with("This is a netCDF dimension") => {}
            Some(kind) if values::scalar(kind).is_some() => {
                found.arrays.push(Variable { name, shape, content: Content::Dense(node) })
            }
            Some(kind) if values::is_text(kind) && shape.iter().filter(|&&length| length > 1).count() < 2 => {
                lists.push(node)
            }
            Some(Datatype::Compound { fields, .. }) if shape.len() == 1 => {
                shape.push(fields.len());
                found.arrays.push(Variable { name, shape, content: Content::Records(node) });
            }
            Some(_) if !shape.is_empty() => found.unread.push(Variable {
                name,
                shape,
                content: "items that are not real numbers. Save integers or floats",
            }),
            Some(_) => {}
        }
        Ok(false)
    })?;
    let lengths: HashSet<_> = found.arrays.iter().flat_map(|variable| variable.shape.clone()).collect();
    for list in lists {
        if list.shape().iter().any(|length| *length > 1 && (lengths.contains(length) || lengths.is_empty())) {
            found.lists.push((list.path.clone(), list.strings(context)?));
        }
    }
    found.read(context, &build)?.ok_or_else(|| {
        ReadError::invalid("no_numbers", "The HDF5 file holds no dataset of numbers. Links to other files are not followed: copy the data into this one.")
    })
}

fn build(Variable { shape, content, .. }: &Variable<Content>, context: &mut Context) -> Result<Array> {
    match content {
        Content::Sparse { group, by_row } => group.compressed([shape[0], shape[1]], *by_row, context),
        Content::Records(node) => read_records(node, shape, context),
        Content::Dense(node) => {
            // The CF conventions, by which NetCDF marks missing values and packs reals into integers.
            let mut array = node.dense(context)?;
            let missing = [node.number("_FillValue"), node.number("missing_value")];
            let scale = node.number("scale_factor").unwrap_or(1.0);
            let offset = node.number("add_offset").unwrap_or(0.0);
            if missing != [None; 2] || scale != 1.0 || offset != 0.0 {
                array.values.iter_mut().for_each(|value| {
                    *value = if missing.contains(&Some(*value)) { f64::NAN } else { *value * scale + offset }
                });
            }
            Ok(array)
        }
    }
}

fn read_records(node: &Node, shape: &[usize], context: &mut Context) -> Result<Array> {
    context.limits.check_fields(shape[0].saturating_mul(shape[1]))?;
    let mut all = vec![];
    for (name, field) in node.values(context)?.fields(context)? {
        all.extend(field.column(&name, context)?.filter(|column| columns::length(column) == shape[0]));
    }
    if all.len() < shape[1] {
        context.warn("columns_left_out", "Fields of the records that hold neither a number nor text were left out.");
    }
    let mut grid = Grid::new(shape[0], all.len(), context)?;
    for (place, column) in all.iter().enumerate() {
        for row in 0..shape[0] {
            let cell = match &column.values {
                ColumnValues::Numbers(numbers) => Stored::Number(numbers[row]),
                ColumnValues::Categories(levels) => {
                    grid.shared_text(levels[row].as_deref().unwrap_or_default(), context)?
                }
            };
            grid.set(row, place, cell);
        }
    }
    rows::read_frame(&grid, all.into_iter().map(|column| column.name).collect(), context)
}
