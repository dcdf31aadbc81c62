//! HDF5, and the formats that are built on it.

mod anndata;
mod file;
mod matlab;
mod matrices;
mod nwb;
mod plain;

use crate::formats::read::ReadOptions;
use crate::formats::read::array::Array;
use crate::formats::read::container::foreign;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};
use crate::solver::Column;
use file::Node;

const MAGIC: &[u8] = b"\x89HDF\r\n\x1a\n";

/// A format's name in `read_as`, whether a file's root is of it, and its reader.
type Layout = (&'static str, fn(&Node) -> bool, Reader);
type Reader = fn(&Node, &mut Context) -> Result<Array>;

const LAYOUTS: &[Layout] = &[
    ("h5ad", anndata::is_anndata, anndata::read),
    ("biom2", matrices::is_biom, matrices::read_biom),
    ("10x-h5", matrices::is_10x, matrices::read_10x),
    ("loom", matrices::is_loom, matrices::read_loom),
    ("nwb", nwb::is_nwb, nwb::read),
];

/// A block of the writer's own may come first, as MATLAB's does.
pub fn is_hdf5(bytes: &[u8]) -> bool {
    [0, 512, 1024, 2048, 4096].into_iter().any(|start| bytes.get(start..).is_some_and(|rest| rest.starts_with(MAGIC)))
}

pub fn read(bytes: &[u8], context: &mut Context) -> Result<Array> {
    context.read_as.format = "hdf5".to_owned();
    let root = Node::open(bytes, context)?;
    if root.any_group(|group| group.attribute("pandas_type").is_some()) {
        return Err(ReadError::unsupported(
            "a pandas HDFStore",
            "Export it with `pd.read_hdf(path).to_parquet(\"x.parquet\")`",
        ));
    }
    if root.any_group(|group| group.attribute("OCTAVE_NEW_FORMAT").is_some()) {
        return Err(ReadError::unsupported("in Octave's layout of HDF5", foreign::FROM_MATLAB));
    }
    let (format, read): (_, Reader) = match LAYOUTS.iter().find(|(_, detects, _)| detects(&root)) {
        _ if bytes.starts_with(b"MATLAB 7.3") => ("mat73", matlab::read),
        Some(&(format, _, read)) => (format, read),
        None => ("hdf5", plain::read_data),
    };
    context.read_as.format = format.to_owned();
    let variable = context.options.variable.as_deref().map(|path| path.trim_matches('/').to_owned());
    context.with_options(&ReadOptions { variable, ..context.options.clone() }, |context| read(&root, context))
}

/// The datasets of a group that have one number or string for each of `length` places, but for those named in `except`.
fn columns_of(group: &Node, length: usize, except: &[&str], context: &mut Context) -> Result<Vec<Column>> {
    let mut found = vec![];
    for member in group
        .members(context)?
        .iter()
        .filter(|member| member.shape() == [length] && !except.contains(&member.name()))
        .take(1000)
    {
        found.extend(member.values(context)?.column(member.name(), context)?);
    }
    Ok(found)
}
