//! Checks the sizes in a Parquet file that the `parquet` crate would allocate or recurse by on trust.
//!
//! They are in Thrift's compact encoding, which the crate does not expose.

use super::damaged;
use crate::formats::read::Limits;
use crate::formats::read::container::unpack;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};
use parquet::basic::Compression;
use parquet::file::metadata::ColumnChunkMetaData;

const STRUCT: u8 = 12;

struct Thrift<'a> {
    bytes: &'a [u8],
    /// The numbers of the fields that lead to the present value.
    path: Vec<i64>,
}

impl Thrift<'_> {
    fn varint(&mut self) -> Option<u64> {
        let length = self.bytes.iter().take(10).position(|byte| byte & 0x80 == 0)? + 1;
        Some(self.bytes.split_off(..length)?.iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
    }

    fn integer(&mut self) -> Option<i64> {
        self.varint().map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    /// Passes over one value. Each integer in it is reported with its path, and so is the end of each struct.
    fn walk(&mut self, kind: u8, depth: usize, report: &mut dyn FnMut(&[i64], Option<i64>)) -> Option<()> {
        match kind {
            _ if depth > 16 => return None,
            1 | 2 => {}
            3 | 7 => drop(self.bytes.split_off(..if kind == 3 { 1 } else { 8 })?),
            4..=6 => {
                let value = self.integer()?;
                report(&self.path, Some(value));
            }
            8 => {
                let length = usize::try_from(self.varint()?).ok()?;
                self.bytes.split_off(..length)?;
            }
            9 | 10 => {
                let head = *self.bytes.split_off_first()?;
                let length = if head >> 4 == 15 { self.varint()? } else { u64::from(head >> 4) };
                // In a list, a boolean takes a byte.
                (0..length).try_for_each(|_| self.walk((head & 15).max(3), depth + 1, report))?;
            }
            STRUCT => {
                let mut field = 0_i64;
                while let head @ 1.. = *self.bytes.split_off_first()? {
                    field = if head >> 4 == 0 { self.integer()? } else { field.checked_add(i64::from(head >> 4))? };
                    self.path.push(i64::from(field as i16));
                    self.walk(head & 15, depth + 1, report)?;
                    self.path.pop();
                }
                report(&self.path, None);
            }
            _ => return None,
        }
        Some(())
    }
}

/// Checks how deeply the schema nests.
pub fn footer(bytes: &[u8], limits: &Limits) -> Result<()> {
    let incomplete = || damaged("its footer is incomplete");
    let (rest, &[a, b, c, d, ..]) =
        bytes.split_last_chunk::<8>().filter(|_| bytes.ends_with(super::MAGIC)).ok_or_else(incomplete)?;
    let start = rest.len().checked_sub(u32::from_le_bytes([a, b, c, d]) as usize).ok_or_else(incomplete)?;
    // The schema is a flat list, in which each group gives its number of children.
    let mut open = Vec::<i64>::new();
    let mut children = 0;
    let mut deepest = 0;
    let mut report = |path: &[i64], value| match (path, value) {
        ([2, 5], Some(count)) => children = i64::from(count as i32),
        ([2], None) if deepest <= limits.max_depth => {
            while open.pop_if(|left| *left == 0).is_some() {}
            open.last_mut().into_iter().for_each(|left| *left -= 1);
            open.extend(Some(std::mem::take(&mut children)).filter(|&count| count > 0));
            deepest = deepest.max(open.len());
        }
        _ => {}
    };
    Thrift { bytes: &rest[start..], path: vec![] }.walk(STRUCT, 0, &mut report).ok_or_else(incomplete)?;
    limits.check_depth(deepest)
}

/// Counts the pages of one column of a row group against the limit on bytes.
pub fn pages(bytes: &[u8], chunk: &ColumnChunkMetaData, context: &mut Context) -> Result<()> {
    let bad = || damaged("a page does not fit its header");
    let number = |value: i64| usize::try_from(value).map_err(|_| bad());
    let start = number(chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset()))?;
    let length = number(chunk.compressed_size())?;
    let mut thrift =
        Thrift { bytes: bytes.get(start..).and_then(|rest| rest.get(..length)).ok_or_else(bad)?, path: vec![] };
    while !thrift.bytes.is_empty() {
        let mut unpacked = 0;
        let mut packed = 0;
        let mut entries = 0;
        let mut levels = 0_i64;
        let mut delta_coded = false;
        let mut raw = false;
        let mut report = |path: &[i64], value| match (path, value) {
            ([2], Some(size)) => unpacked = size,
            ([3], Some(size)) => packed = size,
            ([7, 1], Some(count)) => entries = count,
            ([8, 5 | 6], Some(size)) => {
                levels = levels.saturating_add(size);
                raw = true;
            }
            ([5, 2] | [8, 4], Some(6 | 7)) => delta_coded = true,
            _ => {}
        };
        thrift.walk(STRUCT, 0, &mut report).ok_or_else(bad)?;
        let page = thrift
            .bytes
            .split_off(..number(packed)?)
            .and_then(|page| page.get(usize::try_from(levels).ok()?..))
            .ok_or_else(bad)?;
        if delta_coded {
            let detail = "The Parquet file has delta-coded text, which is not read. Rewrite it with `pd.read_parquet(path).to_parquet(path)`.";
            return Err(ReadError::invalid("unsupported_type", detail));
        }
        // Snappy and LZ4 fill a buffer of the stated size before they look at the page, and neither packs 256 to 1.
        let fills_first = matches!(chunk.compression(), Compression::SNAPPY | Compression::LZ4 | Compression::LZ4_RAW);
        let most = if chunk.compression() == Compression::UNCOMPRESSED { packed } else { unpacked };
        if number(entries)? > number(most)?.max(2) || (fills_first && unpacked / 256 > packed) {
            return Err(bad());
        }
        context.limits.check_memory(number(unpacked)? as u64)?;
        // These two are unpacked to their end, whatever size is stated. A page of version 2 may be stored as it is.
        let measured = match chunk.compression() {
            Compression::GZIP(_) => unpack::measure("Parquet", flate2::bufread::MultiGzDecoder::new(page), context),
            Compression::BROTLI(_) => unpack::measure("Parquet", brotli::Decompressor::new(page, 4096), context),
            _ => context.spend(number(unpacked)? as u64).map(|()| 0),
        };
        if let Err(error) = measured
            && (!raw || error.code != "damaged_file")
        {
            return Err(error);
        }
    }
    Ok(())
}
