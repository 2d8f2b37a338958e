//! Decodes a raw DEFLATE stream of any length as it arrives, in bounded memory.
//!
//! It takes what [`crate::format::inflate`] takes. A header or a piece that is cut is left in the
//! input and read again with the rest, so all that is kept between calls is the place in the block.

mod entry;
mod pieces;
mod table;
#[cfg(test)]
mod tests;

use super::Level;
use crate::Error;
use crate::codes::bits::BitReader;
use crate::format::deflate::LARGEST_WINDOW;
use crate::format::inflate::{Block, Lengths};
use alloc::{boxed::Box, vec};
use pieces::{Buffer, Codes, FULL};
use table::Table;

#[derive(Debug)]
pub(crate) struct Inflater {
    level: Level,
    place: Place,
    is_last_block: bool,
    /// The bits of the input's first byte that have been read.
    bits_read: usize,
    codes: Box<Codes>,
    codes_are_fixed: bool,
    /// The stream's latest bytes, up to `end`.
    buffer: Box<Buffer>,
    end: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Place {
    Header,
    Stored { left: usize },
    Coded,
}

impl Inflater {
    pub(crate) fn new(level: Level) -> Self {
        Self {
            level,
            place: Place::Header,
            is_last_block: false,
            bits_read: 0,
            codes: Box::new(Codes {
                literals: Table::EMPTY,
                distances: Table::EMPTY,
            }),
            codes_are_fixed: false,
            buffer: (vec![0; size_of::<Buffer>()].try_into()).expect("the same size"),
            end: 0,
        }
    }

    /// Starts on another stream.
    pub(crate) fn reset(&mut self) {
        (self.place, self.is_last_block) = (Place::Header, false);
        (self.bits_read, self.end) = (0, 0);
    }

    /// Takes what it can off the front of `input`. Returns the next bytes, and whether the stream
    /// has ended or why it goes no further. After [`Error::Truncated`] it may be given more.
    pub(crate) fn read(&mut self, input: &mut &[u8]) -> (&[u8], Result<bool, Error>) {
        if self.end >= FULL {
            (self.buffer).copy_within(self.end - LARGEST_WINDOW..self.end, 0);
            self.end = LARGEST_WINDOW;
        }
        let (start, mut position) = (self.end, self.bits_read);
        let ended = self.read_blocks(input, &mut position);
        if ended == Ok(true) {
            position = position.next_multiple_of(8);
        }
        (*input, self.bits_read) = (&input[position / 8..], position % 8);
        (&self.buffer[start..self.end], ended)
    }

    fn read_blocks(&mut self, input: &[u8], position: &mut usize) -> Result<bool, Error> {
        while self.end < FULL {
            self.place = match self.place {
                Place::Header if self.is_last_block => return Ok(true),
                Place::Header => self.read_header(input, position)?,
                Place::Stored { left } => self.read_stored(input, position, left)?,
                Place::Coded => {
                    let (codes, buffer, end) = (&*self.codes, &mut *self.buffer, &mut self.end);
                    let ended = self.level.run(
                        #[inline(always)]
                        || codes.read(input, position, buffer, end),
                    );
                    if ended? { Place::Header } else { Place::Coded }
                }
            };
        }
        Ok(false)
    }

    fn read_header(&mut self, input: &[u8], position: &mut usize) -> Result<Place, Error> {
        let mut reader = BitReader::at(input, *position)?;
        let (is_last, block) = Block::read(&mut reader)?;
        match &block {
            Block::Stored(_) => {}
            Block::Fixed if self.codes_are_fixed => {}
            Block::Fixed => self.fill(&Lengths::fixed(), true)?,
            Block::Dynamic(lengths) => self.fill(lengths, false)?,
        }
        (self.is_last_block, *position) = (is_last, reader.position());
        Ok(match block {
            Block::Stored(left) => Place::Stored { left },
            _ => Place::Coded,
        })
    }

    fn fill(&mut self, lengths: &Lengths, are_fixed: bool) -> Result<(), Error> {
        self.codes_are_fixed = are_fixed;
        self.codes.literals.fill(lengths.literals())?;
        self.codes.distances.fill(lengths.distances())
    }

    fn read_stored(
        &mut self,
        input: &[u8],
        position: &mut usize,
        left: usize,
    ) -> Result<Place, Error> {
        let rest = &input[*position / 8..];
        let count = left.min(rest.len()).min(FULL - self.end);
        self.buffer[self.end..][..count].copy_from_slice(&rest[..count]);
        (self.end, *position) = (self.end + count, *position + 8 * count);
        match left - count {
            0 => Ok(Place::Header),
            _ if count == 0 => Err(Error::Truncated),
            left => Ok(Place::Stored { left }),
        }
    }
}
