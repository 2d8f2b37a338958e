//! Lossless audio: WAV files in software, and the model of `audio-compressor`.
//!
//! The methods are reached through [`Method`](crate::Method) and the core through
//! [`Core`](crate::Core). `docs/format-audio.md` specifies the frames.

mod body;
mod cascade;
mod direct;
mod lattice;
mod layout;
mod lengths;
pub(crate) mod pcm;
mod plan;
mod predictive;
mod predictor;
mod splitter;
#[cfg(feature = "std")]
mod statistics;
#[cfg(all(test, feature = "std"))]
mod tests;
mod train;
mod wav;

pub(crate) use body::{decode, encode};
pub(crate) use pcm::{decode_pcm_body, put_pcm_body};
pub(crate) use splitter::{Block, Samples, Splitter};
#[cfg(feature = "std")]
pub use statistics::{ChannelStatistics, SampleSymbol, WavAnalyzer, WavStatistics};
pub use train::PcmTrainer;
pub(crate) use wav::{RIFF_BYTES, is_wav};
