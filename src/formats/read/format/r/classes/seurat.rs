//! Seurat keeps an assay's matrices in slots, and from version 5 in layers, each of some features and some cells.

use std::collections::HashMap;

use super::Assay;
use crate::formats::read::array::{Array, Axes, Orientation};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote_all};
use crate::formats::read::format::r::matrix;
use crate::formats::read::format::r::object::{Numbers, Object};

/// No more of an assay's layers than this can be chosen singly.
const MOST_LAYERS: usize = 100;
/// The layers that are read when none is named, the likeliest first. `Read10X` gives one for each type of feature.
const DEFAULTS: [&str; 3] = ["counts", "counts.Gene Expression", "data"];

/// A matrix of an assay, and the features and cells that it has.
#[derive(Clone)]
pub struct Layer<'o, 'a> {
    name: String,
    matrix: &'o Object<'a>,
    members: [Members<'o, 'a>; 2],
}

/// One column of a `LogMap`: which of the assay's features, or cells, a layer has.
#[derive(Clone, Copy)]
struct Members<'o, 'a> {
    names: &'o [Option<String>],
    map: Numbers<'a>,
    column: usize,
}

impl<'o, 'a> Members<'o, 'a> {
    /// Those of each layer, by its name.
    fn of_layers(map: Option<&'o Object<'a>>) -> Option<HashMap<&'o str, Self>> {
        let [names, layers] = map?.dimnames()?.items() else { return None };
        let (names, layers) = (names.strings()?, layers.strings()?);
        let map = map?.numbers().filter(|map| matches!(map, Numbers::Logical(_)))?;
        let layers = layers.iter().enumerate().filter(|_| names.len().checked_mul(layers.len()) == Some(map.len()));
        Some(layers.filter_map(|(column, layer)| Some((layer.as_deref()?, Self { names, map, column }))).collect())
    }

    fn places(self) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(move |place| self.map.get(self.column * self.names.len() + place) == 1.0)
    }
}

pub fn assays<'o, 'a>(object: &'o Object<'a>) -> Option<Vec<Assay<'o, 'a>>> {
    let active = object.attribute("active.assay")?.text()?;
    let mut found = vec![];
    for (assay_name, assay) in object.attribute("assays")?.members() {
        let mut matrices = matrices(assay);
        let has_counts = matrices.iter().any(|matrix| matrix.name.starts_with("counts"));
        let candidates = DEFAULTS.into_iter().filter(|name| name.starts_with("counts") || !has_counts);
        let default = candidates.into_iter().find(|name| matrices.iter().any(|matrix| matrix.name == *name));
        for matrix in &mut matrices {
            let is_likely = matrix.name.starts_with("counts") || !has_counts;
            matrix.is_default = assay_name == active && default.map_or(is_likely, |name| name == matrix.name);
            matrix.name = format!("{assay_name}${}", matrix.name);
            matrix.orientation = Orientation::Rows;
            matrix.names = ["features", "cells"].map(|map| assay.attribute(map)?.dimnames()?.items().first());
            matrix.frames =
                [assay.attribute("meta.features").or(assay.attribute("meta.data")), object.attribute("meta.data")];
        }
        found.append(&mut matrices);
    }
    Some(found)
}

/// An assay's slots and layers, after those that its split layers make when they are joined.
fn matrices<'o, 'a>(assay: &'o Object<'a>) -> Vec<Assay<'o, 'a>> {
    let slots = ["counts", "data"].into_iter().filter_map(|name| Some((name.to_owned(), assay.attribute(name)?)));
    let stored = slots.chain(assay.attribute("layers").into_iter().flat_map(Object::members));
    let mut maps = ["features", "cells"].map(|map| Members::of_layers(assay.attribute(map)).unwrap_or_default());
    let mut layers = vec![];
    let mut singles = vec![];
    for (name, matrix) in stored.filter(|(_, matrix)| matrix.dimensions().is_some_and(|shape| !shape.contains(&0))) {
        let members = maps[0].remove(name.as_str()).zip(maps[1].remove(name.as_str()));
        let layer = members.map(|members| Layer { name: name.clone(), matrix, members: members.into() });
        if singles.len() < MOST_LAYERS {
            singles.push(Assay { layers: Vec::from_iter(layer.clone()), ..Assay::plain(&name, matrix) });
        }
        layers.extend(layer);
    }
    let join = |name: &str| {
        let is_part = |layer: &&Layer| layer.name.strip_prefix(name).is_some_and(|rest| rest.starts_with('.'));
        let parts: Vec<_> = layers.iter().filter(is_part).cloned().collect();
        let is_split = parts.len() > 1
            && singles.iter().all(|single| single.name != name)
            && parts.iter().map(|part| part.members[1].places().count()).sum::<usize>() == union(&parts, 1).len();
        let first = parts.first().filter(|_| is_split)?.matrix;
        Some(Assay { layers: parts, ..Assay::plain(name, first) })
    };
    let joined: Vec<_> = ["counts", "data"].into_iter().filter_map(join).collect();
    joined.into_iter().chain(singles).collect()
}

/// The places of the features, or of the cells, that any of some layers has.
fn union(layers: &[Layer], axis: usize) -> Vec<usize> {
    let mut is_there = vec![false; layers[0].members[axis].names.len()];
    layers.iter().flat_map(|layer| layer.members[axis].places()).for_each(|place| is_there[place] = true);
    (0..is_there.len()).filter(|&place| is_there[place]).collect()
}

/// The shape of what [`read`] gives.
pub fn shape(layers: &[Layer]) -> [usize; 2] {
    [0, 1].map(|axis| union(layers, axis).len())
}

/// One layer, or several as one matrix with its cells in the assay's order, as `JoinLayers` has it.
pub fn read(layers: &[Layer], context: &mut Context) -> Result<Array> {
    // Many small layers would be large if each were held whole.
    let allocate = if layers.len() == 1 { Array::sparse } else { Array::of_entries };
    let mut parts = vec![];
    for layer in layers {
        let part = matrix::read(layer.matrix, allocate, context)?;
        if part.shape != layer.members.map(|members| members.places().count()) {
            return Err(misfit());
        }
        parts.push(part);
    }
    let places = [0, 1].map(|axis| union(layers, axis));
    let mut array = if parts.len() == 1 { parts.remove(0) } else { join(layers, parts, &places, context)? };
    for (axis, places) in places.iter().enumerate() {
        let names = layers[0].members[axis].names;
        let name = |&place: &usize| context.string(names[place].as_deref().unwrap_or_default());
        array.names[axis] = Some(places.iter().map(name).collect::<Result<_>>()?);
    }
    Ok(array)
}

fn misfit() -> ReadError {
    ReadError::damaged("R", "a layer of the Seurat object does not fit its features and cells")
}

fn join(layers: &[Layer], parts: Vec<Array>, places: &[Vec<usize>; 2], context: &mut Context) -> Result<Array> {
    let filled = |part: &Array| {
        part.entries.as_ref().map_or_else(|| part.values.iter().filter(|&&value| value != 0.0).count(), Vec::len)
    };
    let shape = [places[0].len(), places[1].len()];
    let mut joined = Array::sparse(shape, parts.iter().map(filled).sum(), Axes::choose(2, context)?, context)?;
    let short: Vec<_> = layers.iter().zip(&parts).filter(|(_, part)| part.shape[0] < shape[0]).collect();
    if !short.is_empty() {
        let message = format!(
            "The object's layers were joined, and features that a layer lacks are 0 in its cells: {}. Zeros that a batch shares look like dependence, so fit only the features that all layers have, or give the batch in `covariates`.",
            quote_all(short.iter().map(|(layer, _)| &layer.name))
        );
        context.warn("layers_differ", message);
    }
    for (layer, mut part) in layers.iter().zip(parts) {
        let [rows, columns] = [0, 1].map(|axis| {
            let own = layer.members[axis].places();
            own.map(|place| places[axis].partition_point(|&other| other < place)).collect::<Vec<_>>()
        });
        let mut add =
            |row: usize, column: usize, value| joined.add(rows[row], columns[column], value).ok_or_else(misfit);
        if let Some(entries) = &part.entries {
            entries.iter().try_for_each(|entry| add(entry.row as usize, entry.column as usize, entry.value))?;
            continue;
        }
        for (row, column) in (0..columns.len()).flat_map(|column| (0..rows.len()).map(move |row| (row, column))) {
            if let Some(&mut value) = part.cell(row, column).filter(|value| **value != 0.0) {
                add(row, column, value)?;
            }
        }
    }
    Ok(joined)
}
