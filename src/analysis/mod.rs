//! Statistics of a sample, and how each method does on it.

mod statistics;

pub use statistics::{Size, Statistics};
