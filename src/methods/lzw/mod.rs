//! Lempel-Ziv-Welch, in the `.Z` format of Unix `compress`.

mod decoder;
mod encoder;

use crate::Error;
use alloc::{format, vec::Vec};
pub use decoder::Decoder;
pub use encoder::Encoder;

/// The first bytes of a `.Z` file.
pub const MAGIC: [u8; 2] = [0x1f, 0x9d];

/// The header flag that sets code 256 aside for clearing the dictionary.
const BLOCK_MODE: u8 = 0x80;
const CLEAR: usize = 256;
const FIRST_WIDTH: u32 = 9;
/// Codes go in groups of eight, and a change of width skips the rest of its group.
const GROUP: u32 = 8;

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

/// The `.Z` file for `bytes`.
///
/// ```
/// use fanocore::methods::lzw;
///
/// let file = lzw::compress(b"to be or not to be", lzw::Width::new(12)?);
/// assert_eq!(lzw::decompress(&file)?, b"to be or not to be");
/// # Ok::<(), fanocore::Error>(())
/// ```
pub fn compress(bytes: &[u8], width: Width) -> Vec<u8> {
    let mut file = Vec::new();
    encode(width, bytes, &mut file);
    file
}

/// The bytes that a `.Z` file stands for. They can be 30,000 times its size, so read a file of
/// unknown origin through a [`Decoder`].
pub fn decompress(file: &[u8]) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    decode(file, usize::MAX, &mut bytes)?;
    Ok(bytes)
}

pub(super) fn encode(width: Width, block: &[u8], body: &mut Vec<u8>) {
    let mut encoder = Encoder::new(width);
    encoder.push(block, body);
    encoder.finish(body);
}

pub(super) fn decode(mut body: &[u8], limit: usize, out: &mut Vec<u8>) -> Result<(), Error> {
    let start = out.len();
    let mut decoder = Decoder::new();
    while !body.is_empty() {
        body = &body[decoder.push(body, out)?..];
        if out.len() - start > limit {
            return Err(super::WRONG_LENGTH);
        }
    }
    decoder.finish()
}
