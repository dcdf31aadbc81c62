//! NumPy's `.npz`, and the sparse matrices that SciPy saves in it.

use super::npy::Npy;
use crate::formats::read::array::variables::{self, Variable};
use crate::formats::read::array::{Array, sparse};
use crate::formats::read::container::archive::Archive;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote, quote_all};

pub fn is_npz(archive: &Archive) -> bool {
    archive.names().all(|name| name.ends_with(".npy"))
}

pub fn read(archive: &Archive, context: &mut Context) -> Result<Array> {
    context.read_as.format = "npz".to_owned();
    let names: Vec<_> = archive.names().map(|name| name.strip_suffix(".npy").unwrap_or(name)).collect();
    let members = (0..names.len()).map(|index| archive.member(index)).collect::<Result<Vec<_>>>()?;
    let arrays = names
        .into_iter()
        .zip(&members)
        .map(|(name, bytes)| Ok((name, Npy::parse(bytes)?)))
        .collect::<Result<Vec<_>>>()?;
    let find = |wanted: &str| arrays.iter().find(|(name, _)| *name == wanted).map(|(_, array)| array);

    let mut array = if let (Some(format), Some(_), Some(_)) =
        (find("format").and_then(Npy::strings), find("shape"), find("data"))
    {
        read_sparse(&format.concat(), &find, context)?
    } else {
        // Records are a table, though they have one axis.
        let shape = |array: &Npy| array.shape.iter().copied().chain(array.field_count()).collect();
        let numeric = arrays.iter().filter(|(_, array)| array.is_numeric());
        let variables: Vec<_> = numeric
            .map(|(name, array)| Variable { name: (*name).to_owned(), shape: shape(array), content: array })
            .collect();
        let chosen = variables::choose(&variables, context)?.map(|variable| variable.content);
        chosen.or(arrays.first().map(|(_, array)| array)).ok_or_else(ReadError::empty)?.read(context)?
    };
    let fitting = arrays.iter().filter(|(_, list)| matches!(list.shape[..], [length] if array.shape.contains(&length)));
    let pickled = quote_all(fitting.clone().filter(|(_, list)| list.is_pickled()).map(|(name, _)| name));
    if !pickled.is_empty() {
        context.warn(
            "names_not_read",
            format!("{pickled} may hold names, but pickled arrays are not read. Save names with `dtype=str`."),
        );
    }
    let lists = fitting.filter_map(|(name, list)| Some(((*name).to_owned(), list.strings()?))).collect();
    variables::attach_names(&mut array, lists, context);
    Ok(array)
}

fn read_sparse<'a>(format: &str, find: &dyn Fn(&str) -> Option<&'a Npy<'a>>, context: &Context) -> Result<Array> {
    let damaged = |cause: &str| ReadError::damaged("sparse npz", cause);
    let part = |name: &str| find(name).ok_or_else(|| damaged(&format!("it has no `{name}`")));
    let Some(&[rows, columns]) = part("shape")?.numbers()?.lengths().as_deref() else {
        return Err(damaged("`shape` is not that of a matrix"));
    };
    let mut array = Array::matrix(rows, columns, context)?;
    let values = part("data")?.numbers()?;
    let filled = match format {
        "csr" | "csc" => {
            sparse::fill(&mut array, format == "csr", part("indptr")?.numbers()?, part("indices")?.numbers()?, values)
        }
        "coo" => {
            let (row, column, offset) = match find("coords") {
                Some(both) => (both.numbers()?, both.numbers()?, values.len()),
                None => (part("row")?.numbers()?, part("col")?.numbers()?, 0),
            };
            (0..values.len()).try_for_each(|i| {
                *array.cell(row.index(i)?, column.index(offset + i)?)? += values.get(i)?;
                Some(())
            })
        }
        _ => {
            let detail = format!(
                "The sparse matrix is in SciPy's {} format. Save it with `save_npz(path, x.tocsr())`.",
                quote(format)
            );
            return Err(ReadError::invalid("unsupported_type", detail));
        }
    };
    filled.map(|()| array).ok_or_else(|| damaged("its indices do not fit its shape"))
}
