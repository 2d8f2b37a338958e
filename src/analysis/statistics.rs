//! Entropy, and the ways that the papers state a size.

/// What the counts of a source's symbols say about any code for single symbols.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The number of symbols in the source.
    pub total: u64,
    /// The number of different ones.
    pub distinct: usize,
    /// Order-0 entropy in bits a symbol, which no one fixed table can beat.
    pub entropy: f64,
    /// STAF's variable-length estimate in bits a symbol: each gets ⌈−log₂ *p*⌉ bits.
    pub estimate: f64,
}

impl Statistics {
    /// The statistics of a source with these counts.
    ///
    /// ```
    /// let statistics = fanocore::analysis::Statistics::of(&[100, 50, 50]);
    /// assert_eq!(statistics.entropy, 1.5);
    /// assert_eq!(statistics.theoretical_compression(), 0.8125);
    /// ```
    pub fn of(counts: &[u64]) -> Self {
        let total: u64 = counts.iter().sum();
        let (mut distinct, mut entropy, mut estimate) = (0, 0.0, 0.0);
        for &count in counts.iter().filter(|&&count| count > 0) {
            let probability = count as f64 / total as f64;
            distinct += 1;
            entropy += probability * probability.recip().log2();
            // In integers, since a rounding error at a power of two would cost a whole bit.
            let length = u64::BITS - (total.div_ceil(count) - 1).leading_zeros();
            estimate += count as f64 * f64::from(length);
        }
        Self {
            total,
            distinct,
            entropy,
            estimate: estimate / total.max(1) as f64,
        }
    }

    /// For a source of bytes, the bits of each that carry no information.
    pub fn redundancy(&self) -> f64 {
        if self.total == 0 {
            0.0
        } else {
            8.0 - self.entropy
        }
    }

    /// For a source of bytes, the share of it that a code at the entropy would save.
    pub fn theoretical_compression(&self) -> f64 {
        self.redundancy() / 8.0
    }

    /// For a source of bytes, its size at `bits` each.
    pub fn size_at(&self, bits: f64) -> Size {
        // A whole number of bytes must not be rounded up for an error in its last digits.
        let bytes = self.total as f64 * bits / 8.0 * (1.0 - 1e-13);
        Size::new(self.total, bytes.ceil() as u64)
    }
}

/// A size before and after coding. A measure is `None` where it would divide by zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Size {
    /// Bytes before.
    pub original: u64,
    /// Bytes after.
    pub coded: u64,
}

impl Size {
    /// `original` bytes coded in `coded`.
    pub fn new(original: u64, coded: u64) -> Self {
        Self { original, coded }
    }

    /// After over before.
    pub fn ratio(self) -> Option<f64> {
        (self.original > 0).then(|| self.coded as f64 / self.original as f64)
    }

    /// Before over after.
    pub fn factor(self) -> Option<f64> {
        (self.coded > 0).then(|| self.original as f64 / self.coded as f64)
    }

    /// The share of the original that is saved; below 0 if it grew.
    pub fn saving(self) -> Option<f64> {
        Some(1.0 - self.ratio()?)
    }

    /// Coded bits for each original byte.
    pub fn bits_per_character(self) -> Option<f64> {
        Some(8.0 * self.ratio()?)
    }

    /// `entropy` over the bits spent. A method that uses context can pass 1.
    pub fn efficiency(self, entropy: f64) -> Option<f64> {
        self.bits_per_character()
            .filter(|&bits| bits > 0.0)
            .map(|bits| entropy / bits)
    }
}
