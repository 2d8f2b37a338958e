//! Lossless audio.

use crate::bits::BitWriter;
use crate::{Core, Error};
use alloc::vec::Vec;

/// Puts the body of a PCM frame, as `audio-compressor` writes it.
pub(crate) fn put_pcm_body(_: &Core, _block: &[u8], _: &mut BitWriter) -> Result<(), Error> {
    Err(Error::Unsupported("PCM frames are not built yet".into()))
}

/// Decodes the body of a PCM frame off the front of `input`, up to its trailer.
pub(crate) fn decode_pcm_body(_input: &mut &[u8], _out: &mut Vec<u8>) -> Result<(), Error> {
    Err(Error::Unsupported("PCM frames are not built yet".into()))
}
