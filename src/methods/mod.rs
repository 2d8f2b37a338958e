//! The software methods, and the frame type of each.

use crate::{Coding, Error, interleaved};
use alloc::{format, vec::Vec};

/// A way to compress in software.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// `audio` for a PCM WAV file, `huffman` for anything else.
    #[default]
    Auto,
    /// A Huffman table for each block.
    Huffman,
    /// A Shannon-Fano table for each block.
    ShannonFano,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Huffman, Self::ShannonFano];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Huffman => "huffman",
            Self::ShannonFano => "shannon-fano",
        }
    }
}

pub(crate) const TYPE_STORED: u8 = 16;
const TYPE_INTERLEAVED: u8 = 17;

/// Appends the body of a sized frame for `block`, and returns its frame type.
pub(crate) fn encode(method: Method, block: &[u8], body: &mut Vec<u8>) -> u8 {
    let coding = match method {
        Method::Auto | Method::Huffman => Coding::Huffman,
        Method::ShannonFano => Coding::ShannonFano,
    };
    interleaved::encode(coding, block, body);
    TYPE_INTERLEAVED
}

/// Appends the `length` bytes that the body of a sized frame stands for.
pub(crate) fn decode(
    frame_type: u8,
    body: &[u8],
    length: usize,
    out: &mut Vec<u8>,
) -> Result<(), Error> {
    match frame_type {
        TYPE_STORED => out.extend_from_slice(body),
        TYPE_INTERLEAVED => interleaved::decode(body, length, out)?,
        other => return Err(Error::Unsupported(format!("method {other} is unknown"))),
    }
    Ok(())
}
