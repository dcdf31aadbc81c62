//! What is made of a table, whatever its format.

mod layouts;
mod meaning;
mod sparse;
mod spikes;
mod tall;

use super::*;
