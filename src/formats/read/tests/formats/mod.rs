//! Each format's own syntax.

mod binary;
mod declared;
mod dialects;
mod json;
mod text;
mod writers;

use super::*;
