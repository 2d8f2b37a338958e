//! Byte counts.

/// How often each byte occurs in a sample.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Histogram([u64; 256]);

impl Default for Histogram {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Histogram {
    /// Counts `bytes`.
    pub fn of(bytes: &[u8]) -> Self {
        let mut histogram = Self::default();
        histogram.add(bytes);
        histogram
    }

    /// Counts a further piece of the sample.
    pub fn add(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0[usize::from(byte)] += 1;
        }
    }

    /// The count of each byte.
    pub fn counts(&self) -> &[u64; 256] {
        &self.0
    }

    /// The size of the sample.
    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }
}
