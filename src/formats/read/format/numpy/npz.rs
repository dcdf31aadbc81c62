//! NumPy's `.npz`, and the sparse matrices that SciPy saves in it.

use super::npy::Npy;
use crate::formats::read::array::sparse::Compressed;
use crate::formats::read::array::variables::{self, Variable, Workspace};
use crate::formats::read::array::{Array, Axes};
use crate::formats::read::container::archive::Archive;
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result, quote, quote_all};

pub fn is_npz(archive: &Archive) -> bool {
    archive.names().all(|name| name.ends_with(".npy"))
}

pub fn read(archive: &Archive, context: &mut Context) -> Result<Array> {
    context.read_as.format = "npz".to_owned();
    let names: Vec<_> = archive.names().map(|name| name.strip_suffix(".npy").unwrap_or(name)).collect();
    let members = (0..names.len()).map(|index| archive.member(index, context)).collect::<Result<Vec<_>>>()?;
    let arrays = names
        .into_iter()
        .zip(&members)
        .map(|(name, bytes)| Ok((name, Npy::parse(bytes)?)))
        .collect::<Result<Vec<_>>>()?;
    let find = |wanted: &str| arrays.iter().find(|(name, _)| *name == wanted).map(|(_, array)| array);

    let mut workspace = Workspace::default();
    for (name, array) in &arrays {
        let name = (*name).to_owned();
        // Records are a table, though they have one axis.
        let shape: Vec<_> = array.shape.iter().copied().chain(array.field_count()).collect();
        if array.is_numeric() {
            workspace.arrays.push(Variable { name, shape, content: array });
        } else if let (&[length], true) = (&shape[..], array.is_text()) {
            if length <= context.limits.max_axis() {
                context.reserve(length, STRING_BYTES)?;
                workspace.lists.extend(array.strings().map(|list| (name, list)));
            }
        } else if !(shape.is_empty() && array.is_text()) {
            workspace.unread.push(Variable { name, shape, content: array.refusal() });
        }
    }
    let array = if let (Some(format), Some(_), Some(_)) =
        (find("format").and_then(Npy::strings), find("shape"), find("data"))
    {
        let mut array = read_sparse(&format.concat(), &find, context)?;
        variables::attach_names(&mut array, workspace.lists, context);
        array
    } else {
        match (workspace.read(context, &|variable, context| variable.content.read(context))?, arrays.first()) {
            (Some(array), _) => array,
            (None, Some((_, text))) => text.read(context)?,
            (None, None) => return Err(ReadError::empty()),
        }
    };
    let fitting = arrays.iter().filter(|(_, list)| matches!(list.shape[..], [length] if array.shape.contains(&length)));
    let pickled = quote_all(fitting.filter(|(_, list)| list.is_pickled()).map(|(name, _)| name));
    if !pickled.is_empty() {
        context.warn(
            "names_not_read",
            format!("{pickled} may hold names, but pickled arrays are not read. Save names with `dtype=str`."),
        );
    }
    Ok(array)
}

fn read_sparse<'a>(format: &str, find: &dyn Fn(&str) -> Option<&'a Npy<'a>>, context: &mut Context) -> Result<Array> {
    let damaged = |cause: &str| ReadError::damaged("sparse npz", cause);
    let part = |name: &str| find(name).ok_or_else(|| damaged(&format!("it has no `{name}`")));
    let Some(&[rows, columns]) = part("shape")?.numbers()?.lengths().as_deref() else {
        return Err(damaged("`shape` is not that of a matrix"));
    };
    let shape = [rows, columns];
    let values = part("data")?.numbers()?;
    match format {
        "csr" | "csc" => {
            let starts = part("indptr")?.numbers()?;
            let indices = part("indices")?.numbers()?;
            Compressed { shape, by_row: format == "csr", starts, indices, values: Some(values) }
                .read("sparse npz", context)
        }
        "coo" => {
            let (row, column, offset) = match find("coords") {
                Some(both) => (both.numbers()?, both.numbers()?, values.len()),
                None => (part("row")?.numbers()?, part("col")?.numbers()?, 0),
            };
            let mut array = Array::sparse(shape, values.len(), Axes::choose(2, context)?, context)?;
            let filled =
                (0..values.len()).try_for_each(|i| array.add(row.index(i)?, column.index(offset + i)?, values.get(i)?));
            filled.map(|()| array).ok_or_else(|| damaged("its indices do not fit its shape"))
        }
        _ => {
            let detail = format!(
                "The sparse matrix is in SciPy's {} format. Save it with `save_npz(path, x.tocsr())`.",
                quote(format)
            );
            Err(ReadError::invalid("unsupported_type", detail))
        }
    }
}
