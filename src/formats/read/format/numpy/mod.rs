//! NumPy's files.

pub mod npy;
pub mod npz;
