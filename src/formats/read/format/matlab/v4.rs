//! Version 4: matrices end to end, each after five integers and its name.

use super::{Content, Workspace};
use crate::formats::read::array::packed::{Endian, Packed, Scalar};
use crate::formats::read::array::variables::Variable;

/// The format has no signature, so a file is of it only if it parses to its very end.
pub fn parse(mut bytes: &[u8]) -> Option<Workspace<'_>> {
    // The first integer is below 1000 in a little-endian file, and from 1000 in a big-endian one.
    let (endian, base) = if bytes.get(2..4)? == [0, 0] { (Endian::Little, 0) } else { (Endian::Big, 1000) };
    let mut workspace = Workspace::default();
    while !bytes.is_empty() {
        let header = Packed::new(bytes.split_off(..20)?, Scalar::Unsigned(4), endian)?.lengths()?;
        let [code, rows, columns, complex @ (0 | 1), name_length @ 2..=256] = header[..] else { return None };
        let code = code.checked_sub(base).filter(|code| code % 10 < 3)?;
        let scalars = [
            Scalar::Float(8),
            Scalar::Float(4),
            Scalar::Signed(4),
            Scalar::Signed(2),
            Scalar::Unsigned(2),
            Scalar::Unsigned(1),
        ];
        let scalar = *scalars.get(code / 10)?;
        let name = std::str::from_utf8(bytes.split_off(..name_length)?.strip_suffix(b"\0")?).ok()?.to_owned();
        let length = rows.checked_mul(columns)?.checked_mul(scalar.size() * (1 + complex))?;
        let values = Packed::new(bytes.split_off(..length)?, scalar, endian)?;
        // The last digit marks text and sparse matrices.
        if code % 10 == 0 {
            let content = if complex == 1 { Content::Complex } else { Content::Dense(values) };
            workspace.arrays.push(Variable { name, shape: vec![rows, columns], content });
        }
    }
    Some(workspace)
}
