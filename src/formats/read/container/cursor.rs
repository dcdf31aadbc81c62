//! The fields of a binary file, taken one after another.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::formats::read::array::packed::{Endian, Packed, Scalar};
use crate::formats::read::error::{ReadError, Result};

/// What is left of a file. No length that the file states is believed beyond it.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a [u8],
    pub endian: Endian,
    /// For messages.
    pub format: &'static str,
}

impl<'a> Cursor<'a> {
    pub fn damaged(&self, cause: &str) -> ReadError {
        ReadError::damaged(self.format, cause)
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..length).ok_or_else(|| self.damaged("it ends before the data that it announces"))
    }

    /// `count` items of `size` bytes.
    pub fn items(&mut self, count: usize, size: usize) -> Result<&'a [u8]> {
        self.take(count.saturating_mul(size))
    }

    /// A whole number of up to eight bytes.
    pub fn unsigned(&mut self, size: usize) -> Result<usize> {
        let bytes = self.take(size)?.iter();
        let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        let value = if self.endian == Endian::Big { bytes.fold(0, append) } else { bytes.rev().fold(0, append) };
        Ok(usize::try_from(value).unwrap_or(usize::MAX))
    }

    pub fn signed(&mut self) -> Result<i32> {
        Ok((self.unsigned(4)? as u32).cast_signed())
    }

    pub fn numbers(&mut self, count: usize, scalar: Scalar) -> Result<Packed<'a>> {
        Packed::new(self.items(count, scalar.size())?, scalar, self.endian)
            .ok_or_else(|| self.damaged("a number has an unknown type"))
    }

    pub fn number(&mut self, scalar: Scalar) -> Result<f64> {
        Ok(self.numbers(1, scalar)?.get(0).unwrap_or(f64::NAN))
    }

    /// Takes these bytes, if they come next.
    pub fn skip_if(&mut self, expected: &str) -> bool {
        self.rest.strip_prefix(expected.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    pub fn expect(&mut self, expected: &str) -> Result<()> {
        if self.skip_if(expected) {
            Ok(())
        } else {
            Err(self.damaged(&format!("`{expected}` is not where it belongs")))
        }
    }
}

/// Text up to its first zero byte, without the spaces that pad it. With no encoding, it is UTF-8 if it can be.
pub fn text<'a>(bytes: &'a [u8], encoding: Option<&'static Encoding>) -> Cow<'a, str> {
    let bytes = bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())].trim_ascii_end();
    match (encoding, std::str::from_utf8(bytes)) {
        (None, Ok(text)) => text.into(),
        _ => encoding.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0,
    }
}
