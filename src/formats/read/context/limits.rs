//! How much a file may hold. Each check comes before the allocation that it guards.

use crate::formats::read::error::{ReadError, Result, dimensions};

/// The largest input that is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Bytes in a file, and in all that it unpacks to.
    pub max_bytes: u64,
    /// Nodes in a fit. A file may hold more.
    pub max_nodes: usize,
    /// Cells in a dense table, and entries in a sparse one.
    pub max_cells: usize,
    /// Levels of nesting in JSON, in MATLAB structs and in archives.
    pub max_depth: usize,
    /// Bytes of memory that one reading may hold.
    pub max_memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_bytes: 4 << 30, max_nodes: 20_000, max_cells: 250_000_000, max_depth: 32, max_memory: u64::MAX }
    }
}

impl Limits {
    /// The longest axis. Each place on an axis has a name, which takes several times the memory of a cell.
    pub fn max_axis(&self) -> usize {
        (self.max_cells / 10).max(1_000_000)
    }

    /// The most fields in a file: a long table spends several on each cell, and names and titles take some.
    pub fn max_fields(&self) -> usize {
        self.max_cells.saturating_add(self.max_cells.min(10_000_000) * 4).saturating_add(100_000)
    }

    pub fn check_bytes(&self, bytes: u64) -> Result<()> {
        if bytes <= self.max_bytes {
            return Ok(());
        }
        let detail = format!(
            "The file holds more than the limit of {} bytes, counted after decompression. Send less, or raise the limit on bytes.",
            self.max_bytes
        );
        Err(ReadError::too_large("too_many_bytes", detail))
    }

    /// The number of cells in an array of this shape, if it is allowed.
    pub fn check_cells(&self, shape: &[usize]) -> Result<usize> {
        let cells = shape.iter().try_fold(1_usize, |cells, &length| cells.checked_mul(length));
        let cause = match cells {
            Some(cells) if cells <= self.max_cells => {
                if shape.iter().all(|&length| length <= self.max_axis()) {
                    return Ok(cells);
                }
                format!("an axis may be at most {} long", self.max_axis())
            }
            _ => format!("the limit is {} cells", self.max_cells),
        };
        let detail =
            format!("The table is {}, and {cause}. Send less, or raise the limit on cells.", dimensions(shape));
        Err(ReadError::too_large("too_many_cells", detail))
    }

    /// Checks the shape of a sparse matrix, and the number of its entries.
    pub fn check_entries(&self, shape: [usize; 2], entries: usize) -> Result<()> {
        if shape.iter().any(|&length| length > self.max_axis().min(u32::MAX as usize)) {
            let detail = format!(
                "The table is {}, and an axis may be at most {} long. Send less, or raise the limit on cells.",
                dimensions(&shape),
                self.max_axis()
            );
            return Err(ReadError::too_large("too_many_cells", detail));
        }
        if entries <= self.max_cells { Ok(()) } else { Err(self.too_many_fields()) }
    }

    /// `bytes` is all that is to be held at once.
    pub fn check_memory(&self, bytes: u64) -> Result<()> {
        if bytes <= self.max_memory {
            return Ok(());
        }
        Err(ReadError { needs_memory: Some(bytes), ..ReadError::out_of_memory(bytes) })
    }

    pub fn check_fields(&self, fields: usize) -> Result<()> {
        if fields <= self.max_fields() { Ok(()) } else { Err(self.too_many_fields()) }
    }

    pub fn too_many_fields(&self) -> ReadError {
        let detail = format!(
            "The file holds more values than the limit of {} cells allows. Send less, or raise the limit on cells.",
            self.max_cells
        );
        ReadError::too_large("too_many_cells", detail)
    }

    pub fn check_depth(&self, depth: usize) -> Result<()> {
        // Whatever is configured, recursion has to fit a thread's stack.
        let limit = self.max_depth.min(100);
        if depth <= limit {
            return Ok(());
        }
        let detail = format!("The file nests more than {limit} levels deep. Save the matrix by itself.");
        Err(ReadError::invalid("too_deep", detail))
    }
}
