//! MATLAB's `.mat`, versions 4 to 7.
//!
//! The `matfile` crate reads no sparse, logical, cell or struct arrays, and unpacks without a limit.

mod v4;
mod v5;

use crate::formats::read::array::packed::Packed;
use crate::formats::read::array::sparse::Compressed;
use crate::formats::read::array::variables::{self, Variable};
use crate::formats::read::array::{Array, Axes, Order, Orientation, spikes};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};

enum Content<'a> {
    /// The values by column.
    Dense(Packed<'a>),
    /// A cell array of matrices of one size, which are the last axis.
    Trials(Vec<Packed<'a>>),
    Sparse {
        starts: Packed<'a>,
        rows: Packed<'a>,
        values: Packed<'a>,
    },
    /// A cell array of vectors, which with `bin` are the spike times of units.
    Trains(Vec<Packed<'a>>),
    Complex,
}

type Workspace<'a> = variables::Workspace<Content<'a>>;

pub const COMPLEX: &str = "complex numbers. Save its `real` part or its `abs`";
pub const MIXED_CELLS: &str = "cells that are not all names, or all matrices of one size. Save its numbers as a matrix (`cell2mat`), or give `bin` if each cell is a unit's spike times";
pub const OBJECT: &str = "a table or another object. Save `X = table2array(T)`, or use `writetable`";

pub fn is_mat(bytes: &[u8]) -> bool {
    v5::endian(bytes).is_some() || v4::parse(bytes).is_some()
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("MATLAB", cause)
}

pub fn no_matrix() -> ReadError {
    let detail = "The file holds no matrix of real numbers. Tables, strings and objects are not read: save `X = table2array(T)`, or use `writetable`.";
    ReadError::invalid("no_numbers", detail)
}

pub fn read(bytes: &[u8], context: &mut Context) -> Result<Array> {
    context.read_as.format = "mat".to_owned();
    let unpacked;
    let workspace = match v5::endian(bytes) {
        Some(endian) => {
            unpacked = v5::unpack(bytes, endian, context)?;
            v5::parse(&unpacked, endian, context)?
        }
        None => v4::parse(bytes).ok_or_else(no_matrix)?,
    };
    workspace.read(context, &build)?.ok_or_else(no_matrix)
}

fn build(Variable { name, shape, content }: &Variable<Content>, context: &mut Context) -> Result<Array> {
    let cells = if matches!(content, Content::Sparse { .. }) { 0 } else { context.limits.check_cells(shape)? };
    let misfit = || damaged(format!("the values of {} do not fit its size", quote(name)));
    match (content, &shape[..]) {
        (Content::Dense(values), _) if values.len() == cells => {
            let mut array = Array::zeros(shape, Order::ColumnMajor, context)?;
            values.unpack(&mut array.values);
            Ok(array)
        }
        (Content::Trials(trials), _) if trials.iter().all(|trial| trial.len() * trials.len() == cells) => {
            let axes = Axes { trials: Some(2), ..Axes::usual(2, context.options.nodes_in_columns()) };
            let mut array = Array::with_axes(shape.clone(), Order::ColumnMajor, axes, context)?;
            trials.iter().zip(array.values.chunks_mut(cells / trials.len())).for_each(|(trial, out)| trial.unpack(out));
            array.orientation = Orientation::Settled;
            Ok(array)
        }
        (&Content::Sparse { starts, rows, values }, &[height, width]) => {
            Compressed { shape: [height, width], by_row: false, starts, indices: rows, values: Some(values) }
                .read("MATLAB", context)
        }
        (Content::Trains(trains), _) => {
            let trains = trains.iter().map(|train| train.to_vec(context)).collect::<Result<Vec<_>>>()?;
            spikes::count_trains(None, &trains, context)
        }
        (Content::Complex, _) => {
            let detail = format!("{} holds {COMPLEX}.", quote(name));
            Err(ReadError::invalid("unsupported_type", detail))
        }
        _ => Err(misfit()),
    }
}
