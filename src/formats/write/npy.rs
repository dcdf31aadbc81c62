//! Arrays as NumPy's `.npy`: 64-bit floats in C order.

use std::io::{self, Write};

use npyz::WriterBuilder;

use super::array::Array;

pub fn array(array: &Array, out: &mut dyn Write) -> io::Result<()> {
    let shape: Vec<u64> = array.shape().into_iter().map(|length| length as u64).collect();
    let mut npy = npyz::WriteOptions::<f64>::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
    let [trials, nodes, columns] = array.extents();
    for k in 0..trials {
        for i in 0..nodes {
            npy.extend((0..columns).map(|j| (array.cell)(k, i, j)))?;
        }
    }
    npy.finish()
}
