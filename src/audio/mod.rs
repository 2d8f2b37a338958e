//! Lossless audio. `docs/format-audio.md` specifies the frames.

mod layout;
mod splitter;
#[cfg(feature = "std")]
mod statistics;
mod train;
mod wav;

pub(crate) use splitter::{Block, Samples, Splitter};
#[cfg(feature = "std")]
pub use statistics::{ChannelStatistics, SampleSymbol, WavAnalyzer, WavStatistics};
pub use train::PcmTrainer;
pub(crate) use wav::{RIFF_BYTES, is_wav};

use crate::bits::BitWriter;
use crate::{Core, Error, Method, Pcm};
use alloc::vec::Vec;

/// Appends the body of a sized frame for a block with samples, and returns its frame type. Any
/// method but the two `wav-` ones means `audio`.
pub(crate) fn encode(_: Method, block: &[u8], _: &Samples, body: &mut Vec<u8>) -> u8 {
    body.extend(block);
    32
}

/// Appends the `length` bytes that the body of a frame of type 32 to 39 stands for.
pub(crate) fn decode(_: u8, body: &[u8], _length: usize, out: &mut Vec<u8>) -> Result<(), Error> {
    out.extend(body);
    Ok(())
}

impl Pcm {
    /// The samples in a `.fano` frame that `audio-compressor` wrote, from its first 9 bytes or more.
    /// None for any other frame.
    pub fn of_frame(_frame: &[u8]) -> Option<Self> {
        None
    }
}

/// Puts the body of a PCM frame, as `audio-compressor` writes it.
pub(crate) fn put_pcm_body(_: &Core, _block: &[u8], _: &mut BitWriter) -> Result<(), Error> {
    Err(Error::Unsupported("PCM frames are not built yet".into()))
}

/// Decodes the body of a PCM frame off the front of `input`, up to its trailer.
pub(crate) fn decode_pcm_body(_input: &mut &[u8], _out: &mut Vec<u8>) -> Result<(), Error> {
    Err(Error::Unsupported("PCM frames are not built yet".into()))
}
