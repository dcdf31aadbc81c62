//! Arrays as NumPy's `.npy`: 64-bit floats in C order.

use std::io::{self, Write};

use npyz::WriterBuilder;

use super::model::Array;

pub fn write(array: &Array, out: &mut dyn Write) -> io::Result<()> {
    let shape: Vec<u64> = array.shape().into_iter().map(|length| length as u64).collect();
    let mut npy = npyz::WriteOptions::<f64>::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
    for layer in 0..array.layer_count() {
        for node in 0..array.nodes.len() {
            npy.extend(array.row(layer, node))?;
        }
    }
    npy.finish()
}
