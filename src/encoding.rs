//! The kinds of file that the host writes.

use crate::frame::layout::MAX_SIZED_BYTES;
use crate::{Core, Error, Method, methods, sized};
use alloc::vec::Vec;

/// What to compress into. A [`Method`], [`FrameOptions`] or a [`Core`] converts into one.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// A `.fano` file made by a software method.
    Fano(FrameOptions),
    /// Exactly the bytes that a `compressor` or `audio-compressor` core emits.
    Core(Core),
}

/// How software makes the frames of a `.fano` file. Start from the default and set what differs.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct FrameOptions {
    /// How each block is coded.
    pub method: Method,
    /// Follow the method with OR-bits in each frame where that is smaller.
    pub or_bits: bool,
    /// Original bytes in a full frame, from 256 to 1,048,576. By default the method chooses.
    pub block: Option<usize>,
}

impl From<Method> for Encoding {
    fn from(method: Method) -> Self {
        Self::Fano(FrameOptions {
            method,
            ..FrameOptions::default()
        })
    }
}

impl From<FrameOptions> for Encoding {
    fn from(options: FrameOptions) -> Self {
        Self::Fano(options)
    }
}

impl From<Core> for Encoding {
    fn from(core: Core) -> Self {
        Self::Core(core)
    }
}

/// The whole file for `bytes`.
pub fn compress(bytes: &[u8], encoding: impl Into<Encoding>) -> Result<Vec<u8>, Error> {
    let options = match encoding.into() {
        Encoding::Core(core) => return core.model(bytes),
        Encoding::Fano(options) => options,
    };
    let mut out = Vec::new();
    let size = options.block.unwrap_or(MAX_SIZED_BYTES);
    let count = bytes.len().div_ceil(size).max(1);
    for (number, block) in bytes.chunks(size).chain([&[][..]]).take(count).enumerate() {
        let encode = |body: &mut Vec<u8>| methods::encode(options.method, block, body);
        let last = number + 1 == count;
        sized::write(
            number as u64,
            last,
            options.or_bits,
            block,
            &mut out,
            encode,
        );
    }
    Ok(out)
}
