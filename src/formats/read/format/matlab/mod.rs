//! MATLAB's `.mat`, versions 4 to 7.
//!
//! The `matfile` crate reads no sparse, logical, cell or struct arrays, and unpacks without a limit.

mod v4;
mod v5;

use crate::formats::read::array::packed::Packed;
use crate::formats::read::array::variables::{self, Variable};
use crate::formats::read::array::{Array, Axes, Order, sparse};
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
    Complex,
}

/// What a file holds.
#[derive(Default)]
struct Workspace<'a> {
    matrices: Vec<Variable<Content<'a>>>,
    lists: Vec<(String, Vec<String>)>,
}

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
            v5::parse(&unpacked, endian, &context.limits)?
        }
        None => v4::parse(bytes).ok_or_else(no_matrix)?,
    };
    let variable = variables::choose(&workspace.matrices, context)?.ok_or_else(no_matrix)?;
    let mut array = build(variable, context)?;
    variables::attach_names(&mut array, workspace.lists, context);
    Ok(array)
}

fn build(Variable { name, shape, content }: &Variable<Content>, context: &Context) -> Result<Array> {
    let cells = context.limits.check_cells(shape)?;
    let misfit = || damaged(format!("the values of {} do not fit its size", quote(name)));
    match (content, &shape[..]) {
        (Content::Dense(values), _) if values.len() == cells => {
            let mut array = Array::zeros(shape, Order::ColumnMajor, context)?;
            values.unpack(&mut array.values);
            Ok(array)
        }
        (Content::Trials(trials), _) if trials.iter().all(|trial| trial.len() * trials.len() == cells) => {
            let axes = Axes { trials: Some(2), ..Axes::usual(2, context) };
            let mut array = Array::with_axes(shape.clone(), Order::ColumnMajor, axes, context)?;
            trials.iter().zip(array.values.chunks_mut(cells / trials.len())).for_each(|(trial, out)| trial.unpack(out));
            Ok(array)
        }
        (&Content::Sparse { starts, rows, values }, &[height, width]) => {
            let mut array = Array::matrix(height, width, context)?;
            sparse::fill(&mut array, false, starts, rows, values).map(|()| array).ok_or_else(misfit)
        }
        (Content::Complex, _) => {
            let detail = format!("{} holds complex numbers. Save its `real` part or its `abs`.", quote(name));
            Err(ReadError::invalid("unsupported_type", detail))
        }
        _ => Err(misfit()),
    }
}
