//! Compressed sparse matrices, as SciPy and MATLAB store them.

use super::Array;
use super::packed::Packed;

/// Adds the entries of a matrix that is compressed by row or by column. `None` means that the indices do not fit.
pub fn fill(array: &mut Array, by_row: bool, starts: Packed, indices: Packed, values: Packed) -> Option<()> {
    let lines = array.shape[usize::from(!by_row)];
    if starts.len() != lines + 1 {
        return None;
    }
    for line in 0..lines {
        let start = starts.index(line)?;
        let end = starts.index(line + 1)?;
        if start > end {
            return None;
        }
        for entry in start..end {
            let across = indices.index(entry)?;
            let cell = if by_row { array.cell(line, across) } else { array.cell(across, line) };
            *cell? += values.get(entry)?;
        }
    }
    Some(())
}
