//! A compressed stream around a file.

use std::io::{self, Read};

use super::unpack;
use crate::formats::read::context::Context;
use crate::formats::read::error::Result;

/// The largest window that a stream may ask for is 2 to this power. `xz -9` takes half of it.
const WINDOW_LOG: u32 = 27;

/// A kind of compression.
#[derive(Clone, Copy)]
pub struct Compression {
    pub name: &'static str,
    open: for<'a> fn(&'a [u8]) -> Box<dyn Read + 'a>,
}

impl Compression {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        Some(match bytes {
            [0x1f, 0x8b, ..] => {
                Self { name: "gzip", open: |bytes| Box::new(flate2::bufread::MultiGzDecoder::new(bytes)) }
            }
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', b'S', b'Y', ..] => {
                Self { name: "bzip2", open: |bytes| Box::new(bzip2::bufread::MultiBzDecoder::new(bytes)) }
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self {
                name: "xz",
                open: |bytes| Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, 1 << (WINDOW_LOG - 10))),
            },
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Self { name: "zstd", open: open_zstd },
            _ => return None,
        })
    }

    pub fn unpack(self, bytes: &[u8], context: &mut Context) -> Result<Vec<u8>> {
        unpack::all(self.name, || (self.open)(bytes), context)
    }
}

/// Its window is bounded by default. It fails to open only when memory has run out, and then reads as empty.
fn open_zstd(bytes: &[u8]) -> Box<dyn Read + '_> {
    match zstd::Decoder::with_buffer(bytes) {
        Ok(decoder) => Box::new(decoder),
        Err(_) => Box::new(io::empty()),
    }
}
