//! The software methods, and the frame type of each. `docs/format-methods.md` specifies the bodies.

pub mod lzw;

use crate::{Coding, Error, interleaved};
use alloc::{format, vec::Vec};

/// A way to compress in software.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// `audio` for a PCM WAV file, `huffman` for anything else.
    #[default]
    Auto,
    /// Whichever method is smallest, for each block.
    Best,
    /// A Huffman table for each block.
    Huffman,
    /// A Shannon-Fano table for each block.
    ShannonFano,
    /// Vitter's one-pass Huffman code.
    AdaptiveHuffman,
    /// A one-pass Shannon-Fano code with an escape for new bytes.
    AdaptiveShannonFano,
    /// A range coder with an adaptive order-0 model.
    Arithmetic,
    /// Lempel-Ziv-Welch, with codes that grow up to this width.
    Lzw(lzw::Width),
    /// A run of blanks in two bytes, any other run in three.
    Rle,
    /// Numeric text at two characters a byte.
    HalfByte,
    /// The commonest pairs of bytes in one byte each.
    Diatomic,
    /// OR-bits on the bytes as they are.
    OrBits,
    /// A Huffman table for the samples of each channel of a WAV file.
    WavHuffman,
    /// A Shannon-Fano table for the samples of each channel of a WAV file.
    WavShannonFano,
    /// Prediction, then a prefix code on the residuals, for a WAV file.
    Audio,
}

impl Method {
    /// Every method, LZW at its default width.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Best,
        Self::Huffman,
        Self::ShannonFano,
        Self::AdaptiveHuffman,
        Self::AdaptiveShannonFano,
        Self::Arithmetic,
        Self::Lzw(lzw::Width::MAX),
        Self::Rle,
        Self::HalfByte,
        Self::Diatomic,
        Self::OrBits,
        Self::WavHuffman,
        Self::WavShannonFano,
        Self::Audio,
    ];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Best => "best",
            Self::Huffman => "huffman",
            Self::ShannonFano => "shannon-fano",
            Self::AdaptiveHuffman => "adaptive-huffman",
            Self::AdaptiveShannonFano => "adaptive-shannon-fano",
            Self::Arithmetic => "arithmetic",
            Self::Lzw(_) => "lzw",
            Self::Rle => "rle",
            Self::HalfByte => "half-byte",
            Self::Diatomic => "diatomic",
            Self::OrBits => "or-bits",
            Self::WavHuffman => "wav-huffman",
            Self::WavShannonFano => "wav-shannon-fano",
            Self::Audio => "audio",
        }
    }

    /// Whether the method takes PCM WAV files only.
    pub fn is_audio(self) -> bool {
        matches!(self, Self::WavHuffman | Self::WavShannonFano | Self::Audio)
    }
}

pub(crate) const TYPE_STORED: u8 = 16;
const TYPE_INTERLEAVED: u8 = 17;

/// Appends the body of a sized frame for `block`, and returns its frame type. The audio methods
/// come here only with the bytes around their samples.
pub(crate) fn encode(method: Method, block: &[u8], body: &mut Vec<u8>) -> u8 {
    let coding = match method {
        Method::ShannonFano | Method::WavShannonFano => Coding::ShannonFano,
        _ => Coding::Huffman,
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
