//! MATLAB's `.mat` v7.3. Each array is a dataset with its axes reversed, and a cell array holds references.

use std::collections::HashMap;

use hdf5_reader::Datatype;
use hdf5_reader::reference::read_object_references;

use super::file::{Node, failed, values};
use super::plain;
use crate::formats::read::array::variables::{Variable, Workspace};
use crate::formats::read::array::{Array, Axes, Order, Orientation, spikes};
use crate::formats::read::context::Context;
use crate::formats::read::error::Result;
use crate::formats::read::format::matlab::{COMPLEX, MIXED_CELLS, OBJECT, no_matrix};

enum Content {
    Dense(Node),
    Sparse(Node),
    /// Matrices of one size.
    Trials(Vec<Node>),
    /// Vectors of spike times.
    Trains(Vec<Node>),
}

struct Search<'a> {
    root: &'a Node,
    /// The items of all cell arrays, by their addresses. They are listed when one is first needed.
    items: Option<HashMap<u64, Node>>,
    found: Workspace<Content>,
}

pub fn read(root: &Node, context: &mut Context) -> Result<Array> {
    let mut search = Search { root, items: None, found: Workspace::default() };
    plain::walk(root, context, &mut |member, context| {
        member.map_or(Ok(false), |node| search.visit(node.path.replace('/', "."), node, context))
    })?;
    search.found.read(context, &build)?.ok_or_else(no_matrix)
}

/// An empty array holds its own size in place of values.
fn shape(node: &Node) -> Vec<usize> {
    if node.attribute("MATLAB_empty").is_some() { vec![0, 0] } else { node.shape().into_iter().rev().collect() }
}

fn is_real(node: &Node, class: &str) -> bool {
    let is_number =
        ["double", "single", "logical", "int", "uint", "canonical empty"].iter().any(|kind| class.starts_with(kind));
    is_number && node.dataset().is_some_and(|dataset| values::scalar(dataset.dtype()).is_some())
}

impl Search<'_> {
    /// Gives whether the node is a struct, whose fields are to be visited.
    fn visit(&mut self, name: String, node: Node, context: &mut Context) -> Result<bool> {
        let class = node.text("MATLAB_class", context)?;
        let shape = shape(&node);
        match node.dataset().map(|dataset| dataset.dtype()) {
            _ if matches!(class.as_str(), "table" | "timetable" | "dataset") => {
                self.found.unread.push(Variable { name, shape: vec![], content: OBJECT })
            }
            None => {
                let (Some(rows), Some(starts)) = (node.number("MATLAB_sparse"), node.get("jc")?) else {
                    return Ok(class == "struct");
                };
                let columns = starts.shape().iter().max().map_or(0, |length| length.saturating_sub(1));
                self.found.arrays.push(Variable {
                    name,
                    shape: vec![rows as usize, columns],
                    content: Content::Sparse(node),
                });
            }
            Some(_) if class == "char" => self.found.lists.push((name, strings(&node, context)?)),
            Some(Datatype::Reference { size, .. }) => self.visit_cells(name, &node, *size, context)?,
            Some(Datatype::Compound { .. }) => self.found.unread.push(Variable { name, shape, content: COMPLEX }),
            Some(_) if is_real(&node, &class) => {
                self.found.arrays.push(Variable { name, shape, content: Content::Dense(node) })
            }
            Some(_) => {}
        }
        Ok(false)
    }

    /// Items are names if each is a string, and trials if each is a matrix of the same size.
    fn visit_cells(&mut self, name: String, node: &Node, size: u8, context: &mut Context) -> Result<()> {
        let count = context.limits.check_cells(&node.shape())?;
        context.spend(256 * count as u64)?;
        context.reserve(count, size_of::<Node>())?;
        if self.items.is_none() {
            let all = self.root.get("#refs#")?.map(|group| group.members(context)).transpose()?.unwrap_or_default();
            self.items = Some(all.into_iter().map(|item| (item.address(), item)).collect());
        }
        let addresses = read_object_references(&node.values(context)?.bytes, size).map_err(failed)?;
        let items: Vec<_> = addresses.iter().filter_map(|address| self.items.as_ref()?.get(address).cloned()).collect();
        let classes = items.iter().map(|item| item.text("MATLAB_class", context)).collect::<Result<Vec<_>>>()?;
        let shapes: Vec<_> = items.iter().map(shape).collect();
        let are_real = items.len() == count && items.iter().zip(&classes).all(|(item, class)| is_real(item, class));
        let lengths =
            || shapes.iter().map(|shape| shape.iter().fold(1_usize, |cells, &length| cells.saturating_mul(length)));
        let are_vectors = shapes.iter().all(|shape| shape.iter().filter(|&&length| length > 1).count() < 2);
        if items.len() == count && classes.iter().all(|class| class == "char") {
            let names = items.iter().map(|item| Ok(strings(item, context)?.concat())).collect::<Result<_>>()?;
            self.found.lists.push((name, names));
        } else if are_real && count == 1 {
            self.found.arrays.push(Variable {
                name,
                shape: shapes[0].clone(),
                content: Content::Dense(items[0].clone()),
            });
        } else if are_real && are_vectors && context.options.bin.is_some() && lengths().any(|length| length > 1) {
            self.found.arrays.push(Variable {
                name,
                shape: vec![count, lengths().max().unwrap_or(0)],
                content: Content::Trains(items),
            });
        } else if are_real && matches!(shapes[0][..], [(2..), (2..)]) && shapes.iter().all(|shape| *shape == shapes[0])
        {
            self.found.arrays.push(Variable {
                name,
                shape: vec![shapes[0][0], shapes[0][1], count],
                content: Content::Trials(items),
            });
        } else {
            let is_grid = node.shape().iter().filter(|&&length| length > 1).count() > 1;
            let shape = if is_grid { shape(node) } else { vec![lengths().fold(0, usize::saturating_add)] };
            self.found.unread.push(Variable { name, shape, content: MIXED_CELLS });
        }
        Ok(())
    }
}

/// The rows of a character matrix, which is padded with spaces.
fn strings(node: &Node, context: &mut Context) -> Result<Vec<String>> {
    let &[rows @ (1..), (1..)] = &shape(node)[..] else { return Ok(vec![String::new()]) };
    context.limits.check_cells(&node.shape())?;
    let units = node.values(context)?.numbers()?.to_vec(context)?;
    let row = |row: usize| {
        // A unit past 16 bits is a whole character, which some writers other than MATLAB store.
        let mut halves = vec![];
        for &unit in units.iter().skip(row).step_by(rows) {
            match char::from_u32(unit as u32) {
                Some(letter) => halves.extend_from_slice(letter.encode_utf16(&mut [0; 2])),
                None => halves.push(unit as u16),
            }
        }
        context.string(String::from_utf16_lossy(&halves).trim_end_matches([' ', '\0']))
    };
    (0..rows).map(row).collect()
}

fn build(Variable { shape, content, .. }: &Variable<Content>, context: &mut Context) -> Result<Array> {
    match content {
        Content::Dense(node) => {
            let mut array = Array::zeros(shape, Order::ColumnMajor, context)?;
            node.values(context)?.numbers()?.unpack(&mut array.values);
            Ok(array)
        }
        // A matrix of zeros has no `ir`.
        Content::Sparse(group) if !group.has("ir") => {
            Array::sparse([shape[0], shape[1]], 0, Axes::choose(2, context)?, context)
        }
        Content::Sparse(group) => group.compressed_as(["jc", "ir", "data"], [shape[0], shape[1]], false, context),
        Content::Trials(trials) => {
            let axes = Axes { trials: Some(2), ..Axes::usual(2, context.options.nodes_in_columns()) };
            let mut array = Array::with_axes(shape.clone(), Order::ColumnMajor, axes, context)?;
            for (trial, out) in trials.iter().zip(array.values.chunks_mut(shape[0] * shape[1])) {
                trial.values(context)?.numbers()?.unpack(out);
            }
            array.orientation = Orientation::Settled;
            Ok(array)
        }
        Content::Trains(trains) => {
            let times = |train: &Node| {
                if self::shape(train).contains(&0) {
                    Ok(vec![])
                } else {
                    train.values(context)?.numbers()?.to_vec(context)
                }
            };
            spikes::count_trains(None, &trains.iter().map(times).collect::<Result<Vec<_>>>()?, context)
        }
    }
}
