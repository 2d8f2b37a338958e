//! Lempel-Ziv-Welch, in the `.Z` format of Unix `compress`.

use crate::Error;
use alloc::format;

/// The widest code, from 9 to 16 bits. The dictionary holds two to that power strings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Width(u8);

impl Width {
    /// 16 bits, the default.
    pub const MAX: Self = Self(16);

    /// Checks that `bits` is from 9 to 16.
    pub fn new(bits: u8) -> Result<Self, Error> {
        if !(9..=16).contains(&bits) {
            return Err(Error::Options(format!(
                "LZW codes are 9 to 16 bits wide, not {bits}"
            )));
        }
        Ok(Self(bits))
    }

    /// The width in bits.
    pub fn bits(self) -> u8 {
        self.0
    }
}
