//! The compression filters that the `hdf5-reader` crate lacks.

use hdf5_reader::FilterRegistry;
use hdf5_reader::error::Error;

const LZF: u16 = 32_000;
const ZSTD: u16 = 32_015;

/// No chunk unpacks to more than `most` bytes.
pub fn registry(most: usize) -> FilterRegistry {
    let failed = |name: &str| Error::DecompressionError(format!("a chunk is not valid {name}"));
    let mut filters = FilterRegistry::new();
    filters.register(LZF, Box::new(move |_, chunk, _| lzf(chunk, most).ok_or_else(|| failed("LZF"))));
    filters.register(ZSTD, Box::new(move |_, chunk, _| zstd(chunk, most).ok_or_else(|| failed("Zstandard"))));
    filters
}

fn zstd(packed: &[u8], most: usize) -> Option<Vec<u8>> {
    let mut bytes = vec![];
    let mut stream = std::io::Read::take(zstd::Decoder::with_buffer(packed).ok()?, most as u64 + 1);
    std::io::copy(&mut stream, &mut bytes).ok().filter(|&length| length <= most as u64).map(|_| bytes)
}

/// h5py's own filter: runs of literal bytes, and copies of earlier ones.
fn lzf(mut packed: &[u8], most: usize) -> Option<Vec<u8>> {
    let mut bytes = vec![];
    while let Some(&control) = packed.split_off_first() {
        let control = usize::from(control);
        if control < 32 {
            bytes.extend(packed.split_off(..=control)?);
        } else {
            let longer = if control >> 5 == 7 { usize::from(*packed.split_off_first()?) } else { 0 };
            let start = bytes.len().checked_sub(((control & 31) << 8) + usize::from(*packed.split_off_first()?) + 1)?;
            // The copy may run into itself.
            (start..start + (control >> 5) + longer + 2).for_each(|from| bytes.push(bytes[from]));
        }
        if bytes.len() > most {
            return None;
        }
    }
    Some(bytes)
}
