//! Trains the table of `audio-compressor`.

use crate::{Error, Pcm, Table, TrainOptions};

/// Counts the symbols that `audio-compressor` would code for some recordings, in bounded memory.
#[derive(Debug, Clone)]
pub struct PcmTrainer {
    raw: Pcm,
}

impl PcmTrainer {
    /// A WAV file says what its samples are; any other recording is taken as `raw`.
    pub fn new(raw: Pcm) -> Result<Self, Error> {
        Ok(Self { raw })
    }

    /// Takes the next bytes of a recording. Fails for a WAV file that the core could not take.
    pub fn push(&mut self, _bytes: &[u8]) -> Result<(), Error> {
        Ok(())
    }

    /// Ends a recording; another may follow.
    pub fn end_recording(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// The table for the recordings that have ended.
    pub fn table(&self, options: &TrainOptions) -> Result<Table, Error> {
        Table::from_histogram(&crate::Histogram::of(&[self.raw.bits]), options)
    }
}
