//! Decodes a single stream from several places at once, in scalar code.
//!
//! Waiting for each lookup before the next leaves a processor mostly idle. So a few scouts set off
//! together from evenly spaced bits, whether or not a code starts there, and note marks as they go.
//! A prefix code soon falls into step. When the true decoder lands exactly on a scout's mark, all
//! that the scout decoded from there on is right, and is copied. If it never does, it decodes that
//! stretch itself, so a wrong guess costs only time.

use super::Stop;
use super::lookup::{Lookup, MOST_BYTES, WINDOW};
use crate::Table;
use crate::fast::canonical::Canonical;
use crate::fast::padded;
use alloc::{boxed::Box, vec, vec::Vec};
use core::array::from_fn;
use core::hint::black_box;

const SCOUTS: usize = 4;
/// A step is the lookups that one load of 56 bits serves, and then one long code if need be.
const LOOKUPS: usize = 56 / WINDOW as usize;
const STEP_BITS: usize = LOOKUPS * WINDOW as usize + Table::MAX_LENGTH as usize;
const STEPS_PER_MARK: usize = 4;
const MARKS: usize = 96;
/// What a step may write, filler included, as far as the compiler can tell from an entry's fields.
const STEP_ROOM: usize = LOOKUPS * (MOST_BYTES + 1) + 8;
/// The most codes in a stretch, and the scratch that each scout has for their bytes.
const STRETCH_CODES: usize = 4 * STRETCH_UNIT;
const TRAIL: usize = STRETCH_CODES + STEPS_PER_MARK * STEP_ROOM;
/// How far past the end of its stretch a scout may read.
const OVERRUN_BITS: usize = STEPS_PER_MARK * STEP_BITS + 64;

/// Stretches are multiples of this, so that codes all of one length up to 8 start in step.
const STRETCH_UNIT: usize = 840;
/// Whatever is decoded past the end code is wasted, so stretches start short and grow.
const STRETCH_UNITS: (usize, usize) = (4, 12);

/// Decodes until the stream stops, or `out` is longer than `most`.
#[inline(always)]
pub(super) fn decode(
    table: &Table,
    canonical: &Canonical,
    input: &[u8],
    most: usize,
    out: &mut Vec<u8>,
) -> Stop {
    let mut decoder = Decoder {
        lookup: &Lookup::new(table, canonical),
        input,
        position: 0,
        out,
    };
    decoder.run(most).err().unwrap_or(Stop::Limit)
}

/// A place in the input, in bits, and the matching place in the decoded bytes.
#[derive(Clone, Copy, Default)]
struct Cursor {
    position: usize,
    written: usize,
}

/// What the scouts bring back.
struct Survey {
    bytes: Box<[u8; SCOUTS * TRAIL]>,
    marks: [[Cursor; SCOUTS]; MARKS],
    /// How many marks each scout noted before it met anything but the code of a byte.
    sound_marks: [usize; SCOUTS],
}

struct Decoder<'a> {
    lookup: &'a Lookup<'a>,
    input: &'a [u8],
    position: usize,
    out: &'a mut Vec<u8>,
}

impl Decoder<'_> {
    #[inline(always)]
    fn run(&mut self, most: usize) -> Result<(), Stop> {
        let mut survey = Survey {
            bytes: vec![0; SCOUTS * TRAIL].try_into().expect("the same size"),
            marks: [[Cursor::default(); SCOUTS]; MARKS],
            sound_marks: [0; SCOUTS],
        };
        while self.out.len() <= most {
            let room = (self.input.len() * 8 - self.position).saturating_sub(OVERRUN_BITS);
            let units = (self.position / 16_384).clamp(STRETCH_UNITS.0, STRETCH_UNITS.1);
            let bits = (room / SCOUTS).min(STRETCH_CODES * usize::from(self.lookup.shortest));
            let stretch = units.min(bits / STRETCH_UNIT) * STRETCH_UNIT;
            if stretch == 0 {
                return self.advance_to(usize::MAX);
            }
            self.send_scouts(stretch, &mut survey);
            for scout in 0..SCOUTS {
                self.follow(scout, &survey)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn send_scouts(&self, stretch: usize, survey: &mut Survey) {
        let starts: [Cursor; SCOUTS] = from_fn(|scout| Cursor {
            position: self.position + scout * stretch,
            written: scout * TRAIL,
        });
        // Hardware prefetchers do not foresee several short stretches, so all are fetched at once.
        let lines = self.input[self.position / 8..][..SCOUTS * stretch / 8].iter();
        black_box(lines.step_by(64).fold(0, |all, byte| all | byte));
        let mut cursors = starts;
        let mut stopped = [false; SCOUTS];
        for (index, mark) in survey.marks.iter_mut().enumerate() {
            *mark = cursors;
            let mut arrived = false;
            for scout in 0..SCOUTS {
                if !stopped[scout] {
                    survey.sound_marks[scout] = index + 1;
                }
                arrived |= cursors[scout].position >= starts[scout].position + stretch;
            }
            // The first scout starts in step, so where it stops the frame does.
            if arrived || stopped[0] {
                break;
            }
            for _ in 0..STEPS_PER_MARK {
                self.step(&mut cursors, &mut stopped, &mut survey.bytes);
            }
        }
    }

    /// Moves each cursor on by a step, their lookups interleaved. One that meets anything but the
    /// code of a byte stays before it, and is noted as stopped.
    #[inline(always)]
    fn step<const N: usize, const BYTES: usize>(
        &self,
        cursors: &mut [Cursor; N],
        stopped: &mut [bool; N],
        bytes: &mut [u8; BYTES],
    ) {
        // The one on top sinks as bits are used, and so counts them.
        let mut words = [0; N];
        for (word, cursor) in words.iter_mut().zip(&*cursors) {
            // One check here spares one for each lookup.
            assert!(cursor.written <= BYTES - STEP_ROOM);
            *word = self.load(cursor.position) | 1 << 63;
        }
        let mut stalled = [false; N];
        for _ in 0..LOOKUPS {
            for index in 0..N {
                let (entry, written) = (self.lookup.entry(words[index]), cursors[index].written);
                bytes[written..][..8].copy_from_slice(&entry.bytes());
                cursors[index].written += entry.count();
                words[index] = words[index].wrapping_shr(entry.bits());
                stalled[index] = entry.count() == 0;
            }
        }
        for (index, cursor) in cursors.iter_mut().enumerate() {
            cursor.position += words[index].leading_zeros() as usize;
            if stalled[index] {
                match self.lookup.symbol(self.load(cursor.position)) {
                    Some((symbol @ ..256, length)) => {
                        bytes[cursor.written] = symbol as u8;
                        cursor.written += 1;
                        cursor.position += length;
                    }
                    _ => stopped[index] = true,
                }
            }
        }
    }

    /// The 57 bits or more at `position`, which is at least 64 before the end of the input.
    #[inline(always)]
    fn load(&self, position: usize) -> u64 {
        let word = &self.input[position / 8..position / 8 + 8];
        u64::from_le_bytes(word.try_into().expect("eight bytes")) >> (position % 8)
    }

    /// Decodes up to each of a scout's marks in turn, and on landing on one takes its bytes.
    #[inline(always)]
    fn follow(&mut self, scout: usize, survey: &Survey) -> Result<(), Stop> {
        let marks = &survey.marks[..survey.sound_marks[scout]];
        let last = marks[marks.len() - 1][scout];
        // A scout is seldom in step at its first mark, so that is tried only for want of another.
        let unlikely = usize::from(scout > 0 && marks.len() > 1);
        for mark in marks[unlikely..].iter().map(|marks| marks[scout]) {
            self.advance_to(mark.position)?;
            if self.position == mark.position {
                let bytes = &survey.bytes[mark.written..last.written];
                self.out.extend_from_slice(bytes);
                self.position = last.position;
                break;
            }
        }
        Ok(())
    }

    /// Decodes to the first code that starts at `target` or after it.
    #[inline(always)]
    fn advance_to(&mut self, target: usize) -> Result<(), Stop> {
        let end = self.input.len() * 8;
        let mut stopped = [false];
        while !stopped[0] && self.position + STEP_BITS <= target.min(end.saturating_sub(64)) {
            let (position, written) = (self.position, 0);
            let (mut cursor, mut bytes) = ([Cursor { position, written }], [0; STEP_ROOM]);
            self.step(&mut cursor, &mut stopped, &mut bytes);
            self.append(&bytes, cursor[0].written);
            self.position = cursor[0].position;
        }
        while self.position < target {
            let word = *padded(&self.input[self.position / 8..], &mut None);
            let bits = u64::from_le_bytes(word) >> (self.position % 8);
            let entry = self.lookup.entry(bits);
            if entry.count() > 0 && self.position + entry.bits() as usize <= target.min(end) {
                self.append(&entry.bytes(), entry.count());
                self.position += entry.bits() as usize;
                continue;
            }
            let (symbol, length) = self.lookup.symbol(bits).ok_or(Stop::UnusedCode)?;
            self.position += length;
            if self.position > end {
                return Err(Stop::Truncated);
            }
            let byte = u8::try_from(symbol).or(Err(Stop::End(self.position)))?;
            self.out.push(byte);
        }
        Ok(())
    }

    /// Copying a fixed size and cutting back is quicker than copying `count` bytes.
    #[inline(always)]
    fn append<const N: usize>(&mut self, bytes: &[u8; N], count: usize) {
        let length = self.out.len() + count;
        self.out.extend_from_slice(bytes);
        self.out.truncate(length);
    }
}
