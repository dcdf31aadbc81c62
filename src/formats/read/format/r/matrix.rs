//! R's vectors and arrays, and the matrices of the Matrix package.

use super::object::{Numbers, Object};
use crate::formats::read::array::packed::Packed;
use crate::formats::read::array::sparse::{Allocate, Compressed};
use crate::formats::read::array::{Array, Axes, Order};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};

/// The shape of anything that [`read`] takes.
pub fn shape(object: &Object) -> Option<Vec<usize>> {
    match (object.numbers(), object.dimensions()) {
        (Some(numbers), None) => Some(vec![numbers.len()]),
        (Some(_), shape) => shape,
        (None, shape) => shape.filter(|_| object.attribute("Dim").is_some()),
    }
}

fn misfit() -> ReadError {
    ReadError::damaged("R", "the values of a matrix do not fit its size")
}

/// `allocate` makes the array for a sparse matrix.
pub fn read(object: &Object, allocate: Allocate, context: &mut Context) -> Result<Array> {
    let shape = shape(object).ok_or_else(misfit)?;
    let mut array = match object.numbers() {
        Some(numbers) => dense(numbers, &shape, context)?,
        None => of_matrix_package(object, &shape, allocate, context)?,
    };
    let lists = object.dimnames().map(Object::items).unwrap_or_default();
    let headings = object.dimnames().and_then(|lists| lists.attribute("names")?.names()).unwrap_or_default();
    if shape.len() == 1 {
        array.names[1] =
            object.attribute("names").or(lists.first()).and_then(Object::names).filter(|names| names.len() == shape[0]);
    } else if array.shape == shape {
        for (axis, list) in lists.iter().take(shape.len()).enumerate() {
            array.names[axis] = list.names().filter(|names| names.len() == shape[axis]);
            array.headings[axis] = headings.get(axis).cloned();
        }
    }
    Ok(array)
}

fn dense(numbers: Numbers, shape: &[usize], context: &mut Context) -> Result<Array> {
    if context.limits.check_cells(shape)? != numbers.len() {
        return Err(misfit());
    }
    let mut array = Array::zeros(shape, Order::ColumnMajor, context)?;
    numbers.unpack(&mut array.values);
    Ok(array)
}

/// A class such as `dgCMatrix` spells the type of the values, the symmetry and the storage.
fn of_matrix_package(object: &Object, shape: &[usize], allocate: Allocate, context: &mut Context) -> Result<Array> {
    let class = object.attribute("class").and_then(Object::text).unwrap_or_default();
    let &[rows, columns] = shape else { return Err(misfit()) };
    let slot = |name| match object.attribute(name).and_then(Object::numbers) {
        Some(Numbers::Logical(packed) | Numbers::Integer(packed) | Numbers::Real(packed)) => Ok(packed),
        _ => Err(misfit()),
    };
    // R may store indices that only count as a sequence, so they are written out.
    let indices = |name, context: &mut Context| -> Result<Vec<u8>> {
        let numbers = object.attribute(name).and_then(Object::numbers).ok_or_else(misfit)?;
        context.limits.check_fields(numbers.len())?;
        let mut bytes = context.vector(4 * numbers.len())?;
        bytes.extend((0..numbers.len()).flat_map(|i| (numbers.get(i) as i32).to_le_bytes()));
        Ok(bytes)
    };
    let values = if class.starts_with('n') { None } else { Some(slot("x")?) };
    let mut array = match class.as_bytes() {
        [b'd' | b'l' | b'n', b'g', b'e', ..] => {
            return dense(object.attribute("x").and_then(Object::numbers).ok_or_else(misfit)?, shape, context);
        }
        [b'd' | b'l' | b'n', b'g', storage @ (b'C' | b'R'), ..] => {
            let by_row = *storage == b'R';
            let starts = indices("p", context)?;
            let across = indices(if by_row { "j" } else { "i" }, context)?;
            Compressed {
                shape: [rows, columns],
                by_row,
                starts: Packed::of_i32(&starts),
                indices: Packed::of_i32(&across),
                values,
            }
            .read_into(allocate, "R", context)?
        }
        [b'd' | b'l' | b'n', b'g', b'T', ..] => {
            let [down, across] = [indices("i", context)?, indices("j", context)?];
            let [down, across] = [Packed::of_i32(&down), Packed::of_i32(&across)];
            let mut array = allocate([rows, columns], down.len(), Axes::choose(2, context)?, context)?;
            let add = |i: usize| {
                array.add(down.index(i)?, across.index(i)?, values.map_or(Some(1.0), |values| values.get(i))?)
            };
            (0..down.len()).try_for_each(add).ok_or_else(misfit)?;
            array
        }
        _ => {
            let detail =
                format!("The matrix is of class {}. Save `as(x, \"generalMatrix\")`, or `as.matrix(x)`.", quote(class));
            return Err(ReadError::invalid("unsupported_type", detail));
        }
    };
    // A logical `NA` is the least integer.
    let entries = array.entries.iter_mut().flatten().map(|entry| &mut entry.value);
    array
        .values
        .iter_mut()
        .chain(entries)
        .filter(|value| class.starts_with('l') && **value < 0.0)
        .for_each(|value| *value = f64::NAN);
    Ok(array)
}
