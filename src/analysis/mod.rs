//! Statistics of a sample, and how each method does on it.
