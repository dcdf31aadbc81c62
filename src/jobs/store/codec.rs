//! The binary format of every stored object. Numbers are little-endian.
//!
//! | Bytes | Hold |
//! |---|---|
//! | 4 | `GLEN` |
//! | 4 | The format's version |
//! | 8 | The length of the header |
//! | any | The header: JSON with `shapes`, the rows and columns of each matrix, and `meta` |
//! | 8 a cell | Each matrix, column by column, as f64 |
//! | 4 | The CRC-32 of all the bytes before |

use std::io::{self, Read, Write};

use flate2::{CrcReader, CrcWriter};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

const MAGIC: &[u8; 4] = b"GLEN";
const VERSION: u32 = 1;
const FRAME_BYTES: u64 = 20;
const CHUNK_CELLS: usize = 1 << 15;

#[derive(Serialize, Deserialize)]
struct Header<M> {
    shapes: Vec<(usize, usize)>,
    meta: M,
}

/// Returns the number of bytes written.
pub fn write(out: impl Write, meta: &impl Serialize, matrices: &[&DMatrix<f64>]) -> io::Result<u64> {
    let header = serde_json::to_vec(&Header { shapes: matrices.iter().map(|matrix| matrix.shape()).collect(), meta })?;
    let mut out = CrcWriter::new(out);
    out.write_all(&[MAGIC, &VERSION.to_le_bytes()[..], &(header.len() as u64).to_le_bytes(), &header].concat())?;
    let mut cells = 0;
    for chunk in matrices.iter().flat_map(|matrix| matrix.as_slice().chunks(CHUNK_CELLS)) {
        let bytes: Vec<[u8; 8]> = chunk.iter().map(|x| x.to_le_bytes()).collect();
        out.write_all(bytes.as_flattened())?;
        cells += chunk.len() as u64;
    }
    let checksum = out.crc().sum();
    out.write_all(&checksum.to_le_bytes())?;
    Ok(FRAME_BYTES + header.len() as u64 + 8 * cells)
}

/// Reads an object of `size` bytes. Damage gives [`io::ErrorKind::InvalidData`], and never a large allocation.
pub fn read<M: DeserializeOwned>(input: impl Read, size: u64) -> io::Result<(M, Vec<DMatrix<f64>>)> {
    let mut input = CrcReader::new(input);
    let rest = size.checked_sub(FRAME_BYTES).ok_or_else(|| damaged("it is cut short"))?;
    if &bytes(&mut input)? != MAGIC {
        return Err(damaged("it is not one of glen's"));
    }
    let version = u32::from_le_bytes(bytes(&mut input)?);
    if version != VERSION {
        return Err(damaged(&format!("it has format {version}, which this version of glen cannot read")));
    }
    let header_bytes = u64::from_le_bytes(bytes(&mut input)?);
    let rest = rest.checked_sub(header_bytes).ok_or_else(|| damaged("it is cut short"))?;
    let mut header = vec![0; header_bytes as usize];
    input.read_exact(&mut header)?;
    let Header { shapes, meta } = serde_json::from_slice(&header).map_err(|error| damaged(&error.to_string()))?;
    let expected = shapes.iter().try_fold(0_usize, |sum, (rows, columns)| sum.checked_add(rows.checked_mul(*columns)?));
    if expected.and_then(|cells| (cells as u64).checked_mul(8)) != Some(rest) {
        return Err(damaged("its length does not fit its header"));
    }
    let mut matrices = Vec::new();
    for (rows, columns) in shapes {
        let mut values = vec![0.0_f64; rows * columns];
        for chunk in values.chunks_mut(CHUNK_CELLS) {
            input.read_exact(bytemuck::cast_slice_mut(chunk))?;
            chunk.iter_mut().for_each(|x| *x = f64::from_le_bytes(x.to_ne_bytes()));
        }
        matrices.push(DMatrix::from_vec(rows, columns, values));
    }
    if input.crc().sum() != u32::from_le_bytes(bytes(&mut input)?) {
        return Err(damaged("its checksum is wrong"));
    }
    Ok((meta, matrices))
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

    fn decode(bytes: &[u8]) -> io::Result<(String, Vec<DMatrix<f64>>)> {
        read(bytes, bytes.len() as u64)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_bit_comes_back(meta: String, bits: Vec<u64>) {
            let matrix = DMatrix::from_iterator(1, bits.len(), bits.iter().map(|bits| f64::from_bits(*bits)));
            let mut bytes = Vec::new();
            let size = write(&mut bytes, &meta, &[&matrix, &matrix.transpose()]).unwrap();
            prop_assert_eq!(size, bytes.len() as u64);
            let (read_meta, matrices) = decode(&bytes).unwrap();
            prop_assert_eq!(read_meta, meta);
            prop_assert_eq!(matrices[1].shape(), (bits.len(), 1));
            prop_assert_eq!(matrices[1].iter().map(|x| x.to_bits()).collect::<Vec<_>>(), bits);
        }
    }

    #[test]
    fn any_flipped_bit_or_lost_tail_is_noticed() {
        let mut bytes = Vec::new();
        write(&mut bytes, &"names", &[&DMatrix::from_element(2, 3, 1.5)]).unwrap();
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
