//! What `analyze` shows of a WAV file.

use super::Splitter;
use crate::Error;

/// Gathers the statistics of a WAV file as it streams by, in bounded memory.
#[derive(Debug, Clone, Default)]
pub struct WavAnalyzer {
    splitter: Splitter,
}

/// The statistics of a PCM WAV file.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct WavStatistics {
    /// Samples a second in each channel.
    pub rate: u32,
    /// Bits in a sample, as the header has it.
    pub bits: u16,
    /// Samples in each channel.
    pub frames: u64,
    /// Each channel, in the file's order.
    pub channels: Vec<ChannelStatistics>,
}

/// The statistics of one channel.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct ChannelStatistics {
    /// The entropy of the samples in bits, `raw_bits` included.
    pub entropy: f64,
    /// The entropy of each sample less the one before.
    pub difference_entropy: f64,
    /// Low bits of each sample that are no part of its symbol and count as noise: 0 unless the
    /// samples span more than 16 bits.
    pub raw_bits: u32,
    /// The size of the samples under one Huffman code, without its table; `raw_bits` included.
    pub huffman_bits: u64,
    /// The same under one Shannon-Fano code.
    pub shannon_fano_bits: u64,
    /// The symbols that occur, rising; at most 65,536.
    pub symbols: Vec<SampleSymbol>,
    /// The lowest and highest sample, from -1 to 1, in each of at most 1,024 equal spans of time.
    pub original: Vec<[f32; 2]>,
    /// The same after coding with `wav-huffman` and decoding.
    pub decoded: Vec<[f32; 2]>,
}

/// One row of a channel's code table. Its bits under a code are `count` times the length.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct SampleSymbol {
    /// The sample, signed, with any raw bits zero.
    pub symbol: i64,
    /// Its share of the channel's samples.
    pub probability: f64,
    /// How often it occurs.
    pub count: u64,
    /// The length of its Huffman code.
    pub huffman_length: u8,
    /// The length of its Shannon-Fano code.
    pub shannon_fano_length: u8,
}

impl WavAnalyzer {
    /// Takes the file's next bytes.
    pub fn push(&mut self, mut bytes: &[u8]) {
        while self.splitter.push(&mut bytes).is_some() {}
    }

    /// The statistics, or why the file is not a PCM WAV file.
    pub fn finish(mut self) -> Result<WavStatistics, Error> {
        self.splitter.finish();
        self.splitter.format()?;
        Err(Error::Unsupported(
            "WAV statistics are not built yet".into(),
        ))
    }
}
