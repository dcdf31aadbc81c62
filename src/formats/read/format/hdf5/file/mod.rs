//! The groups and datasets of an HDF5 file, within the limits.
//!
//! The file is opened from memory and given no resolver of links or of external storage, so it can name no other path.

mod filters;
pub mod values;

use hdf5_reader::error::Error;
use hdf5_reader::group::Group;
use hdf5_reader::{Dataset, Hdf5File, OpenOptions};

use crate::formats::read::array::sparse::Compressed;
use crate::formats::read::array::{Array, Order};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};
use values::Values;

/// Real writers keep chunks to a few megabytes.
const LARGEST_CHUNK: u64 = 1 << 30;

/// That of a dataset which is put together from others.
const VIRTUAL_LAYOUT: u8 = 3;

fn kept_elsewhere() -> ReadError {
    ReadError::invalid(
        "unsupported_type",
        "The HDF5 dataset keeps its values in another file, which is not opened. Copy them into a plain dataset.",
    )
}

pub fn failed(error: Error) -> ReadError {
    match error {
        Error::Context { source, .. } => failed(*source),
        Error::UnsupportedFilter(filter) => {
            let detail = format!(
                "The HDF5 file is compressed with the filter {}, which is not read. Save it with gzip, or with none.",
                quote(&filter)
            );
            ReadError::invalid("unsupported_type", detail)
        }
        Error::Other(cause) | Error::InvalidData(cause) | Error::UnsupportedEncoding(cause)
            if cause.contains("external") =>
        {
            kept_elsewhere()
        }
        Error::UnsupportedLayoutClass(VIRTUAL_LAYOUT) => kept_elsewhere(),
        Error::ResourceLimit(cause) => ReadError::too_large(
            "too_many_bytes",
            format!("A part of the HDF5 file is too large: {cause}. Save it in smaller chunks."),
        ),
        other => ReadError::damaged("HDF5", other),
    }
}

#[derive(Clone)]
enum Kind {
    Group(Group),
    Dataset(Box<Dataset>),
}

/// A group or a dataset.
#[derive(Clone)]
pub struct Node {
    kind: Kind,
    root: Group,
    /// From the root, without the first `/`.
    pub path: String,
}

impl Node {
    pub fn open(bytes: &[u8], context: &mut Context) -> Result<Self> {
        let most = context.allowance().min(LARGEST_CHUNK) as usize;
        let options = OpenOptions {
            external_file_resolver: None,
            external_link_resolver: None,
            filter_registry: Some(filters::registry(most)),
            // Each dataset is read once and whole.
            chunk_cache_bytes: 0,
            max_chunk_bytes: most,
            max_read_bytes: most,
            ..OpenOptions::default()
        };
        let mut copy = context.vector(bytes.len())?;
        copy.extend_from_slice(bytes);
        let root = Hdf5File::from_vec_with_options(copy, options).and_then(|file| file.root_group()).map_err(failed)?;
        Ok(Self { kind: Kind::Group(root.clone()), root, path: String::new() })
    }

    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    /// What a reference to it holds.
    pub fn address(&self) -> u64 {
        match &self.kind {
            Kind::Group(group) => group.address(),
            Kind::Dataset(dataset) => dataset.address(),
        }
    }

    pub fn dataset(&self) -> Option<&Dataset> {
        if let Kind::Dataset(dataset) = &self.kind { Some(dataset) } else { None }
    }

    /// Empty for a group or a scalar.
    pub fn shape(&self) -> Vec<usize> {
        self.dataset()
            .map_or(&[][..], Dataset::shape)
            .iter()
            .map(|&length| usize::try_from(length).unwrap_or(usize::MAX))
            .collect()
    }

    /// The member at a path below this group. A link to another file is not found.
    pub fn get(&self, path: &str) -> Result<Option<Self>> {
        path.split('/').try_fold(Some(self.clone()), |node, name| node.map_or(Ok(None), |node| node.child(name)))
    }

    pub fn child(&self, name: &str) -> Result<Option<Self>> {
        let Kind::Group(group) = &self.kind else { return Ok(None) };
        let found = match group.dataset(name) {
            Err(Error::DatasetNotFound(_)) => group.group(name).map(Kind::Group),
            dataset => dataset.map(|dataset| Kind::Dataset(dataset.into())),
        };
        let path = if self.path.is_empty() { name.to_owned() } else { format!("{}/{name}", self.path) };
        match found {
            Ok(kind) => Ok(Some(Self { kind, root: self.root.clone(), path })),
            Err(Error::GroupNotFound(_)) => Ok(None),
            Err(error) => Err(failed(error)),
        }
    }

    pub fn has(&self, path: &str) -> bool {
        matches!(self.get(path), Ok(Some(_)))
    }

    /// A member that the format requires.
    pub fn need(&self, path: &str) -> Result<Self> {
        self.get(path)?.ok_or_else(|| {
            let whole = format!("{}/{path}", self.path);
            ReadError::damaged("HDF5", format!("it has no {}, or keeps it in another file", quote(&whole)))
        })
    }

    /// Whether one of the first groups in this one is as wanted.
    pub fn any_group(&self, is_wanted: impl Fn(&Self) -> bool) -> bool {
        let Kind::Group(group) = &self.kind else { return false };
        let (groups, _) = group.member_names().unwrap_or_default();
        groups.iter().take(20).filter_map(|name| self.child(name).ok()?).any(|group| is_wanted(&group))
    }

    /// The names of a group's members.
    pub fn member_names(&self, context: &mut Context) -> Result<Vec<String>> {
        let Kind::Group(group) = &self.kind else { return Ok(vec![]) };
        let (groups, mut names) = group.member_names().map_err(failed)?;
        names.extend(groups);
        // The parsed header of each is kept until the file is closed.
        context.spend(256 * names.len() as u64)?;
        context.reserve(names.len(), 2048)?;
        Ok(names)
    }

    /// The members that can be opened.
    pub fn members(&self, context: &mut Context) -> Result<Vec<Self>> {
        Ok(self.member_names(context)?.iter().filter_map(|name| self.child(name).ok()?).collect())
    }

    pub fn attribute(&self, name: &str) -> Option<Values> {
        let all = match &self.kind {
            Kind::Group(group) => group.raw_attributes(),
            Kind::Dataset(dataset) => dataset.raw_attributes(),
        };
        let (message, _) = all.ok()?.into_iter().find(|attribute| attribute.name() == name)?.into_parts();
        Some(Values { kind: message.datatype, bytes: message.raw_data, heap: self.root.clone() })
    }

    /// An attribute's first string, or an empty one.
    pub fn text(&self, attribute: &str, context: &mut Context) -> Result<String> {
        let Some(values) = self.attribute(attribute).filter(|values| values::is_text(&values.kind)) else {
            return Ok(String::new());
        };
        Ok(values.strings(context)?.into_iter().next().unwrap_or_default())
    }

    /// An attribute's first number.
    pub fn number(&self, attribute: &str) -> Option<f64> {
        self.attribute(attribute)?.numbers().ok()?.get(0)
    }

    /// All the items of a dataset.
    pub fn values(&self, context: &mut Context) -> Result<Values> {
        let dataset = self
            .dataset()
            .ok_or_else(|| ReadError::damaged("HDF5", format!("{} is not a dataset", quote(&self.path))))?;
        let length = dataset.raw_byte_len().map_err(failed)?;
        context.spend(length as u64)?;
        if let Some(chunk) = dataset.chunks() {
            let items = chunk.iter().fold(1_usize, |items, &length| items.saturating_mul(length as usize));
            // Each filter makes a copy.
            context.reserve(items.min(LARGEST_CHUNK as usize), 3 * dataset.raw_element_size().map_err(failed)?)?;
        }
        let mut bytes = context.zeros(length)?;
        if length > 0 {
            dataset.read_raw_bytes_into(&mut bytes).map_err(failed)?;
        }
        Ok(Values { kind: dataset.dtype().clone(), bytes, heap: self.root.clone() })
    }

    pub fn strings(&self, context: &mut Context) -> Result<Vec<String>> {
        context.limits.check_cells(&self.shape())?;
        self.values(context)?.strings(context)
    }

    /// A dataset of numbers, with its axes as NumPy has them.
    pub fn dense(&self, context: &mut Context) -> Result<Array> {
        let mut array = Array::zeros(&self.shape(), Order::RowMajor, context)?;
        self.values(context)?.numbers()?.unpack(&mut array.values);
        Ok(array)
    }

    /// A group of `data`, `indices` and `indptr`, as SciPy names them.
    pub fn compressed(&self, shape: [usize; 2], by_row: bool, context: &mut Context) -> Result<Array> {
        self.compressed_as(["indptr", "indices", "data"], shape, by_row, context)
    }

    /// The same under other names.
    pub fn compressed_as(
        &self,
        names: [&str; 3],
        shape: [usize; 2],
        by_row: bool,
        context: &mut Context,
    ) -> Result<Array> {
        let mut part = |name| {
            let node = self.need(name)?;
            context.limits.check_fields(node.shape().iter().fold(1, |items, &length| length.saturating_mul(items)))?;
            node.values(context)
        };
        let [starts, indices, values] = [part(names[0])?, part(names[1])?, part(names[2])?];
        Compressed {
            shape,
            by_row,
            starts: starts.numbers()?,
            indices: indices.numbers()?,
            values: Some(values.numbers()?),
        }
        .read("HDF5", context)
    }
}
