//! The golden model of the fanocore compression cores.
//!
//! It defines every bit that a core emits, and decodes it again. With default features off it
//! needs only `alloc`.
//!
//! ```
//! use fanocore::{Coding, Core, CoreKind, CoreOptions, Table};
//!
//! let sample = b"abracadabra";
//! let mut options = CoreOptions::default();
//! options.table = Some(Table::train(Coding::Huffman, sample));
//! let core = Core::new(CoreKind::Compressor, options)?;
//! let file = core.model(sample)?;
//! assert_eq!(fanocore::decompress(&file, None)?, sample);
//! # Ok::<(), fanocore::Error>(())
//! ```

#![cfg_attr(not(feature = "std"), no_std)]
#![deny(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

#[cfg(feature = "std")]
pub mod analysis;
pub mod audio;
mod bits;
mod code;
mod compressor;
mod cores;
mod decompressor;
mod dynamic;
mod encoder;
mod error;
mod fast;
mod frame;
mod gzip;
mod histogram;
pub mod huffman;
mod interleaved;
pub mod methods;
pub mod or_bits;
pub mod shannon_fano;
mod sized;
pub mod stream;
mod table;
#[cfg(feature = "std")]
mod table_file;

pub use code::{Codeword, Coding, canonical_codewords};
pub use cores::{Core, CoreKind, CoreOptions, Format, Pcm};
pub use error::Error;
#[doc(hidden)]
pub use fast::bench;
pub use histogram::Histogram;
pub use methods::Method;
pub use stream::encoding::{Encoding, FrameOptions};
pub use stream::{compress, decompress};
pub use table::{Table, TrainOptions};

/// What `fanocore-hdl` builds its ROMs from. It changes with that crate and is no part of the
/// public interface.
#[doc(hidden)]
pub mod layout {
    pub use crate::audio::pcm::layout::*;
    pub use crate::dynamic::layout::*;
    pub use crate::frame::layout::*;
    pub use crate::gzip::layout::*;
}
