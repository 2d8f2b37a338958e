//! Tells a file's format by its first bytes, and decodes it.

use super::frames::Frames;
#[cfg(feature = "std")]
use super::gunzip::{self, Gunzip};
use super::threads::Threaded;
use super::{Codec, Step};
use crate::methods::lzw;
use crate::{Error, Pcm, Table};
use alloc::{boxed::Box, vec::Vec};

/// Turns `.fano` files, joined or not, a `.Z` file or (with `std`) a gzip file back into bytes.
///
/// A `.fano` frame comes out as soon as it is complete, and only if its CRC is correct.
#[derive(Debug)]
pub struct Decompressor {
    file: File,
    frames: Frames,
    /// The bytes taken so far, of a file that has no frames.
    offset: u64,
}

#[derive(Debug)]
enum File {
    Unknown,
    Fano,
    #[cfg(feature = "std")]
    Gzip(Box<Gunzip>),
    Z(Box<lzw::Decoder>),
    Complete,
}

impl Decompressor {
    /// A decompressor at the start of a file. `table` serves frames that carry only a fingerprint.
    pub fn new(table: Option<&Table>) -> Self {
        Self {
            file: File::Unknown,
            frames: Frames::new(table.cloned()),
            offset: 0,
        }
    }

    /// Decodes up to this many `.fano` frames at once. The result is the same at any count.
    #[cfg(feature = "std")]
    #[must_use]
    pub fn threads(mut self, count: usize) -> Self {
        self.frames.threads = count.max(1);
        self
    }

    /// Goes on after damage, from the next intact frame. Each damaged stretch is reported in its
    /// place as an [`Error::Lost`], after which the caller just steps or reads again.
    #[must_use]
    pub fn salvage(mut self) -> Self {
        self.frames.salvages = true;
        self
    }

    /// The layout of the samples, if all frames so far are `audio-compressor`'s and share one.
    pub fn pcm(&self) -> Option<Pcm> {
        self.frames.pcm()
    }

    fn step_z(&mut self, input: &mut &[u8], end: bool, out: &mut Vec<u8>) -> Result<Step, Error> {
        if let (File::Z(decoder), false) = (&mut self.file, input.is_empty()) {
            *input = &input[decoder.push(input, out)?..];
            return Ok(Step::Working);
        }
        if !end {
            return Ok(Step::Waiting);
        }
        if let File::Z(decoder) = core::mem::replace(&mut self.file, File::Complete) {
            decoder.finish()?;
        }
        Ok(Step::Done)
    }
}

impl File {
    /// Anything else is taken for `.fano`, whose decoder names the fault or searches on.
    fn opening_with(bytes: &[u8], may_be_mid_frame: bool) -> Self {
        #[cfg(feature = "std")]
        if bytes.starts_with(&gunzip::MAGIC) {
            return Self::Gzip(Box::default());
        }
        // Two bytes turn up too often in mid-frame, so there the third must be the usual flags too.
        let is_likely = !may_be_mid_frame || matches!(bytes, [_, _, 0x89..=0x90, ..]);
        if bytes.starts_with(&lzw::MAGIC) && is_likely {
            return Self::Z(Box::new(lzw::Decoder::new()));
        }
        Self::Fano
    }
}

impl Threaded for Decompressor {
    fn thread_count(&self) -> usize {
        self.frames.threads
    }
}

impl Codec for Decompressor {
    fn step(&mut self, input: &mut &[u8], end: bool, out: &mut Vec<u8>) -> Result<Step, Error> {
        let offered = input.len();
        let step = match &mut self.file {
            File::Unknown if offered < 3 && !end => Ok(Step::Waiting),
            File::Unknown => {
                self.file = File::opening_with(input, self.frames.salvages);
                Ok(Step::Working)
            }
            File::Fano => return self.frames.step(input, end, out),
            #[cfg(feature = "std")]
            File::Gzip(gunzip) => gunzip.step(input, end, out),
            File::Z(_) => self.step_z(input, end, out),
            File::Complete => Ok(Step::Done),
        };
        self.offset += (offered - input.len()) as u64;
        step.map_err(|cause| {
            let fault = cause.at(None, self.offset);
            if !self.frames.salvages {
                return fault;
            }
            // These formats have no later place to start from.
            self.file = File::Complete;
            fault.lost_up_to(None)
        })
    }
}
