//! Packed numbers, as NumPy and MATLAB store them.

use crate::formats::read::context::Context;
use crate::formats::read::error::Result;

/// The type of one packed number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
}

/// The order of a number's bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endian {
    Little,
    Big,
}

/// A run of numbers that are still packed.
#[derive(Clone, Copy)]
pub struct Packed<'a> {
    bytes: &'a [u8],
    size: usize,
    endian: Endian,
    decode: fn(&[u8], Endian, &mut [f64]),
}

fn each<const N: usize>(bytes: &[u8], endian: Endian, out: &mut [f64], from_little: impl Fn([u8; N]) -> f64) {
    for (out, &(mut unit)) in out.iter_mut().zip(bytes.as_chunks::<N>().0) {
        if endian == Endian::Big {
            unit.reverse();
        }
        *out = from_little(unit);
    }
}

/// The 80-bit float of x86, which NumPy pads to 16 bytes and calls `longdouble`.
fn extended(bits: u128) -> f64 {
    let exponent = (bits >> 64 & 0x7fff) as i32;
    let mantissa = bits as u64;
    let size = match exponent {
        0x7fff if mantissa << 1 == 0 => f64::INFINITY,
        0x7fff => f64::NAN,
        _ => libm::scalbn(mantissa as f64, exponent - 16383 - 63),
    };
    if bits >> 79 & 1 == 0 { size } else { -size }
}

impl<'a> Packed<'a> {
    pub const EMPTY: Self = Self { bytes: &[], size: 1, endian: Endian::Little, decode: |_, _, _| {} };

    /// The numbers in `bytes`, unless there is no such type.
    pub fn new(bytes: &'a [u8], scalar: Scalar, endian: Endian) -> Option<Self> {
        let decode: fn(&[u8], Endian, &mut [f64]) = match scalar {
            Scalar::Signed(1) => |b, e, out| each(b, e, out, |x| i8::from_le_bytes(x).into()),
            Scalar::Signed(2) => |b, e, out| each(b, e, out, |x| i16::from_le_bytes(x).into()),
            Scalar::Signed(4) => |b, e, out| each(b, e, out, |x| i32::from_le_bytes(x).into()),
            Scalar::Signed(8) => |b, e, out| each(b, e, out, |x| i64::from_le_bytes(x) as f64),
            Scalar::Unsigned(1) => |b, e, out| each(b, e, out, |x| u8::from_le_bytes(x).into()),
            Scalar::Unsigned(2) => |b, e, out| each(b, e, out, |x| u16::from_le_bytes(x).into()),
            Scalar::Unsigned(4) => |b, e, out| each(b, e, out, |x| u32::from_le_bytes(x).into()),
            Scalar::Unsigned(8) => |b, e, out| each(b, e, out, |x| u64::from_le_bytes(x) as f64),
            Scalar::Float(2) => |b, e, out| each(b, e, out, |x| half::f16::from_le_bytes(x).into()),
            Scalar::Float(4) => |b, e, out| each(b, e, out, |x| f32::from_le_bytes(x).into()),
            Scalar::Float(8) => |b, e, out| each(b, e, out, f64::from_le_bytes),
            Scalar::Float(16) => |b, e, out| each(b, e, out, |x| extended(u128::from_le_bytes(x))),
            _ => return None,
        };
        Some(Self { bytes, size: scalar.size(), endian, decode })
    }

    /// Little-endian integers of four bytes.
    pub fn of_i32(bytes: &'a [u8]) -> Self {
        Self::new(bytes, Scalar::Signed(4), Endian::Little).unwrap_or(Self::EMPTY)
    }

    pub fn len(&self) -> usize {
        self.bytes.len() / self.size
    }

    /// Unpacks as many numbers as `out` has room for.
    pub fn unpack(&self, out: &mut [f64]) {
        (self.decode)(self.bytes, self.endian, out);
    }

    pub fn to_vec(self, context: &mut Context) -> Result<Vec<f64>> {
        let mut numbers = context.zeros(self.len())?;
        self.unpack(&mut numbers);
        Ok(numbers)
    }

    pub fn get(&self, i: usize) -> Option<f64> {
        let mut out = [0.0];
        (i < self.len()).then(|| {
            (self.decode)(&self.bytes[i * self.size..], self.endian, &mut out);
            out[0]
        })
    }

    /// Number `i`, if it can be a position or a length.
    pub fn index(&self, i: usize) -> Option<usize> {
        self.get(i).filter(|x| *x >= 0.0 && x.fract() == 0.0).map(|x| x as usize)
    }

    /// All the numbers, if each can be a length and there are no more than an array has axes.
    pub fn lengths(&self) -> Option<Vec<usize>> {
        (0..self.len()).map(|i| self.index(i).filter(|_| i < 64)).collect()
    }
}
