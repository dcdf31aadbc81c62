//! The binary format of every stored object. Numbers are little-endian.
//!
//! | Bytes | Hold |
//! |---|---|
//! | 4 | `GLEN` |
//! | 4 | The format's version: 2 if there is a sparse matrix, else 1 |
//! | 8 | The length of the header |
//! | any | The header: JSON with `shapes` (each dense matrix's rows and columns), `sparse` (each sparse one's rows and entries) and `meta` |
//! | 8 a cell | Each dense matrix, column by column, as f64 |
//! | 8 a row, 8 more, and 12 an entry | Each sparse matrix: where its rows start and the last ends (u64), then the entries' columns (u32), then their values (f64) |
//! | 4 | The CRC-32 of all the bytes before |

use std::{
    borrow::Cow,
    io::{self, Read, Write},
};

use flate2::{CrcReader, CrcWriter};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

const MAGIC: &[u8; 4] = b"GLEN";
const DENSE_VERSION: u32 = 1;
const SPARSE_VERSION: u32 = 2;
const FRAME_BYTES: u64 = 20;
const CHUNK_NUMBERS: usize = 1 << 15;

#[derive(Serialize, Deserialize)]
struct Header<M> {
    shapes: Vec<(usize, usize)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    sparse: Vec<SparseShape>,
    meta: M,
}

#[derive(Serialize, Deserialize)]
struct SparseShape {
    rows: usize,
    entries: usize,
}

impl<M> Header<M> {
    /// The bytes of all the matrices, unless a damaged header makes them overflow.
    fn matrix_bytes(&self) -> Option<u64> {
        let dense = self.shapes.iter().map(|&(rows, columns)| (rows as u128 * columns as u128).saturating_mul(8));
        let sparse = self.sparse.iter().map(|shape| 8 * (shape.rows as u128 + 1) + 12 * shape.entries as u128);
        dense.chain(sparse).fold(0, u128::saturating_add).try_into().ok()
    }
}

/// A matrix in compressed rows: row `i` has the entries from `starts[i]` up to `starts[i + 1]`.
#[derive(Debug, PartialEq)]
pub struct Sparse<'a> {
    pub starts: Cow<'a, [usize]>,
    pub columns: Cow<'a, [u32]>,
    pub values: Cow<'a, [f64]>,
}

/// All that an object holds.
#[derive(Debug)]
pub struct Object<M> {
    pub meta: M,
    pub dense: Vec<DMatrix<f64>>,
    pub sparse: Vec<Sparse<'static>>,
}

/// Returns the number of bytes written.
pub fn write(out: impl Write, meta: &impl Serialize, matrices: &[&DMatrix<f64>]) -> io::Result<u64> {
    write_with_sparse(out, meta, matrices, &[])
}

/// Returns the number of bytes written.
pub fn write_with_sparse(
    out: impl Write,
    meta: &impl Serialize,
    dense: &[&DMatrix<f64>],
    sparse: &[Sparse],
) -> io::Result<u64> {
    let sparse_shape = |matrix: &Sparse| SparseShape { rows: matrix.starts.len() - 1, entries: matrix.values.len() };
    let header = Header {
        shapes: dense.iter().map(|matrix| matrix.shape()).collect(),
        sparse: sparse.iter().map(sparse_shape).collect(),
        meta,
    };
    let json = serde_json::to_vec(&header)?;
    let version = if sparse.is_empty() { DENSE_VERSION } else { SPARSE_VERSION };
    let mut out = CrcWriter::new(out);
    out.write_all(&[MAGIC, &version.to_le_bytes()[..], &(json.len() as u64).to_le_bytes()].concat())?;
    out.write_all(&json)?;
    for matrix in dense {
        write_numbers(&mut out, matrix.as_slice(), f64::to_le_bytes)?;
    }
    for matrix in sparse {
        write_numbers(&mut out, &matrix.starts, |start| (start as u64).to_le_bytes())?;
        write_numbers(&mut out, &matrix.columns, u32::to_le_bytes)?;
        write_numbers(&mut out, &matrix.values, f64::to_le_bytes)?;
    }
    let checksum = out.crc().sum();
    out.write_all(&checksum.to_le_bytes())?;
    Ok(FRAME_BYTES + json.len() as u64 + header.matrix_bytes().unwrap_or_default())
}

fn write_numbers<T: Copy, const N: usize>(
    out: &mut impl Write,
    numbers: &[T],
    encode: impl Fn(T) -> [u8; N],
) -> io::Result<()> {
    numbers.chunks(CHUNK_NUMBERS).try_for_each(|chunk| {
        let bytes: Vec<[u8; N]> = chunk.iter().copied().map(&encode).collect();
        out.write_all(bytes.as_flattened())
    })
}

/// Reads an object of `size` bytes. Damage gives [`io::ErrorKind::InvalidData`], and never a large allocation.
pub fn read<M: DeserializeOwned>(input: impl Read, size: u64) -> io::Result<Object<M>> {
    let mut input = CrcReader::new(input);
    let rest = size.checked_sub(FRAME_BYTES).ok_or_else(|| damaged("it is cut short"))?;
    if &bytes(&mut input)? != MAGIC {
        return Err(damaged("it is not one of glen's"));
    }
    let version = u32::from_le_bytes(bytes(&mut input)?);
    if ![DENSE_VERSION, SPARSE_VERSION].contains(&version) {
        return Err(damaged(&format!("it has format {version}, which this version of glen cannot read")));
    }
    let json_bytes = u64::from_le_bytes(bytes(&mut input)?);
    let rest = rest.checked_sub(json_bytes).ok_or_else(|| damaged("it is cut short"))?;
    let header: Header<M> = {
        let mut json = vec![0; json_bytes as usize];
        input.read_exact(&mut json)?;
        serde_json::from_slice(&json).map_err(|error| damaged(&error.to_string()))?
    };
    if header.matrix_bytes() != Some(rest) {
        return Err(damaged("its length does not fit its header"));
    }
    let mut object = Object { meta: header.meta, dense: Vec::new(), sparse: Vec::new() };
    for (rows, columns) in header.shapes {
        let values = read_numbers(&mut input, rows * columns, f64::from_le_bytes)?;
        object.dense.push(DMatrix::from_vec(rows, columns, values));
    }
    for SparseShape { rows, entries } in header.sparse {
        object.sparse.push(Sparse {
            starts: read_numbers(&mut input, rows + 1, |start| u64::from_le_bytes(start) as usize)?.into(),
            columns: read_numbers(&mut input, entries, u32::from_le_bytes)?.into(),
            values: read_numbers(&mut input, entries, f64::from_le_bytes)?.into(),
        });
    }
    if input.crc().sum() != u32::from_le_bytes(bytes(&mut input)?) {
        return Err(damaged("its checksum is wrong"));
    }
    Ok(object)
}

/// Copies an object of `size` bytes. Damage gives [`io::ErrorKind::InvalidData`].
pub fn copy_checked(input: impl Read, size: u64, mut out: impl Write) -> io::Result<()> {
    let mut input = CrcReader::new(input);
    let checked = size.checked_sub(4).filter(|_| size >= FRAME_BYTES).ok_or_else(|| damaged("it is cut short"))?;
    io::copy(&mut input.by_ref().take(checked), &mut out)?;
    let checksum = input.crc().sum().to_le_bytes();
    if bytes(&mut input)? != checksum {
        return Err(damaged("its checksum is wrong"));
    }
    out.write_all(&checksum)
}

fn read_numbers<T, const N: usize>(
    input: &mut impl Read,
    count: usize,
    decode: impl Fn([u8; N]) -> T,
) -> io::Result<Vec<T>> {
    let mut numbers = Vec::with_capacity(count);
    let mut buffer = vec![[0; N]; count.min(CHUNK_NUMBERS)];
    while numbers.len() < count {
        let chunk = &mut buffer[..CHUNK_NUMBERS.min(count - numbers.len())];
        input.read_exact(chunk.as_flattened_mut())?;
        numbers.extend(chunk.iter().copied().map(&decode));
    }
    Ok(numbers)
}

fn bytes<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn damaged(why: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn decode(bytes: &[u8]) -> io::Result<Object<String>> {
        read(bytes, bytes.len() as u64)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_bit_comes_back(meta: String, bits: Vec<u64>) {
            let matrix = DMatrix::from_iterator(1, bits.len(), bits.iter().map(|bits| f64::from_bits(*bits)));
            let mut bytes = Vec::new();
            let columns: Vec<u32> = bits.iter().map(|bits| *bits as u32).collect();
            let starts = vec![0, 0, bits.len()];
            let sparse = [Sparse { starts: starts.into(), columns: columns.into(), values: matrix.as_slice().into() }];
            let size = write_with_sparse(&mut bytes, &meta, &[&matrix, &matrix.transpose()], &sparse).unwrap();
            prop_assert_eq!(size, bytes.len() as u64);
            let object = decode(&bytes).unwrap();
            prop_assert_eq!(object.meta, meta);
            prop_assert_eq!(object.dense[1].shape(), (bits.len(), 1));
            prop_assert_eq!(&object.sparse[0].starts, &sparse[0].starts);
            prop_assert_eq!(&object.sparse[0].columns, &sparse[0].columns);
            for values in [object.dense[1].as_slice(), &object.sparse[0].values] {
                prop_assert_eq!(&values.iter().map(|x| x.to_bits()).collect::<Vec<_>>(), &bits);
            }
        }
    }

    #[test]
    fn any_flipped_bit_or_lost_tail_is_noticed() {
        let mut bytes = Vec::new();
        let sparse = Sparse { starts: vec![0, 1].into(), columns: vec![7].into(), values: vec![2.5].into() };
        write_with_sparse(&mut bytes, &"names", &[&DMatrix::from_element(2, 3, 1.5)], &[sparse]).unwrap();
        for bit in 0..bytes.len() * 8 {
            let mut flipped = bytes.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(decode(&flipped).unwrap_err().kind(), io::ErrorKind::InvalidData, "bit {bit}");
        }
        for length in 0..bytes.len() {
            assert_eq!(decode(&bytes[..length]).unwrap_err().kind(), io::ErrorKind::InvalidData, "length {length}");
        }
    }
}
