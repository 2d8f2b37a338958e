//! Decodes the literals and matches of a block into a buffer that starts with their history.

use super::table::{Distances, Literals};
use crate::Error;
use crate::codes::bits::BitReader;
use crate::format::deflate::LONGEST_MATCH;
use core::hint::select_unpredictable;

/// The bytes that a match copies at once.
const WIDE: usize = 32;

/// Decoding pauses once the buffer holds this much, which leaves it in the second-level cache.
pub(super) const FULL: usize = 160 << 10;

/// It has room for one more step: a literal and a match, in whole copies.
pub(super) type Buffer = [u8; FULL + LONGEST_MATCH + 4 * WIDE];

#[derive(Debug)]
pub(super) struct Codes {
    pub(super) literals: Literals,
    pub(super) distances: Distances,
}

/// A word of the input, of which the low `count` bits are no longer in `bytes`.
struct Bits<'a> {
    bytes: &'a [u8],
    word: u64,
    /// Only its low six bits count.
    count: u32,
}

impl Bits<'_> {
    /// Makes all 64 bits of the word the input's and counts at least 56, or says that it cannot.
    #[inline(always)]
    fn refill(&mut self) -> bool {
        let Some(&next) = self.bytes.first_chunk() else {
            return false;
        };
        self.word |= u64::from_le_bytes(next).wrapping_shl(self.count);
        self.bytes = &self.bytes[(!self.count >> 3 & 7) as usize..];
        self.count |= 56;
        true
    }

    /// The word after the next `bits`.
    #[inline(always)]
    fn after(&self, bits: u32) -> u64 {
        self.word.wrapping_shr(bits)
    }

    /// Goes on to `word`, which is [`Self::after`] these `bits`.
    #[inline(always)]
    fn pass(&mut self, bits: u32, word: u64) {
        (self.word, self.count) = (word, self.count.wrapping_sub(bits));
    }

    #[inline(always)]
    fn skip(&mut self, bits: u32) {
        self.pass(bits, self.after(bits));
    }

    /// The bits of the input that have not been passed.
    #[inline(always)]
    fn left(&self) -> usize {
        8 * self.bytes.len() + self.count as usize % 64
    }
}

impl Codes {
    /// Decodes from the bit at `position` until the buffer is [`FULL`], or to the end code, and says
    /// whether that came. After an error, `position` and `end` are before the piece at fault.
    #[inline(always)]
    pub(super) fn read(
        &self,
        input: &[u8],
        position: &mut usize,
        buffer: &mut Buffer,
        end: &mut usize,
    ) -> Result<bool, Error> {
        loop {
            (*position, *end) = self.read_usual(input, *position, buffer, *end);
            if *end >= FULL {
                return Ok(false);
            }
            if self.read_one(input, position, buffer, end)? {
                return Ok(true);
            }
        }
    }

    /// Stops before anything but a sound piece, and short of the last bytes of `input`.
    #[inline(always)]
    fn read_usual(
        &self,
        input: &[u8],
        position: usize,
        buffer: &mut Buffer,
        mut end: usize,
    ) -> (usize, usize) {
        let mut bits = Bits {
            bytes: &input[position / 8..],
            word: 0,
            count: 0,
        };
        if !bits.refill() {
            return (position, end);
        }
        bits.skip(position as u32 % 8);
        // Each entry is looked up before the refill and the copy, so that it waits for neither.
        let mut entry = self.literals.peek(bits.word);
        while end < FULL && bits.refill() {
            let rest = bits.after(entry.bits());
            // Looked up both ways before the branch, so that a wrong guess of it costs less.
            let (literal, far) = (self.literals.peek(rest), self.distances.peek(rest));
            let mut next = select_unpredictable(entry.is_literal(), literal, far);
            let (literals, count) = entry.literals();
            buffer[end..end + 2].copy_from_slice(&literals);
            if entry.is_literal() {
                end += count;
                bits.pass(entry.bits(), rest);
                entry = next;
                if entry.is_literal() {
                    let (literals, count) = entry.literals();
                    buffer[end..end + 2].copy_from_slice(&literals);
                    end += count;
                    bits.skip(entry.bits());
                    entry = self.literals.peek(bits.word);
                }
                continue;
            }
            if entry.is_other() {
                entry = self.literals.finish(bits.word);
                if entry.is_other() {
                    break;
                }
                continue;
            }
            if next.is_other() {
                next = self.distances.finish(rest);
                if next.is_other() {
                    break;
                }
            }
            let (length, to) = (entry.length(), end + count);
            let Some(from) = to.checked_sub(next.distance(rest)) else {
                break;
            };
            bits.pass(entry.bits(), rest);
            bits.skip(next.bits());
            entry = self.literals.peek(bits.word);
            copy(buffer, from, to, length);
            end = to + length;
        }
        (8 * input.len() - bits.left(), end)
    }

    /// Decodes one piece with every check, and says whether it is the end code.
    #[inline(never)]
    fn read_one(
        &self,
        input: &[u8],
        position: &mut usize,
        buffer: &mut Buffer,
        end: &mut usize,
    ) -> Result<bool, Error> {
        let mut reader = BitReader::at(input, *position)?;
        let bits = reader.peek();
        let entry = self.literals.one(bits);
        reader.skip(entry.bits() % 64)?;
        if entry.is_literal() {
            buffer[*end] = entry.literals().0[0];
            *end += 1;
        } else if !entry.is_other() {
            let (length, rest) = (entry.length(), reader.peek());
            let far = self.distances.one(rest);
            reader.skip(far.bits() % 64)?;
            let from = end
                .checked_sub(far.distance(rest))
                .filter(|_| !far.is_other());
            let from = from.ok_or(Error::Corrupt("a distance that the data cannot have"))?;
            copy(buffer, from, *end, length);
            *end += length;
        } else if !entry.is_end() {
            return Err(Error::Corrupt("a length code that DEFLATE does not use"));
        }
        *position = reader.position();
        Ok(entry.is_end())
    }
}

/// Copies a match, and may spoil up to twice [`WIDE`] bytes after it.
#[inline(always)]
fn copy(buffer: &mut Buffer, mut from: usize, mut to: usize, length: usize) {
    let (period, end) = (to - from, to + length);
    if length <= WIDE && length <= period {
        return buffer.copy_within(from..from + WIDE, to);
    }
    if period <= 2 {
        // A wider load would wait for the stores of these bytes to finish.
        let pair = [buffer[from], buffer[to - 1]];
        while to < end {
            buffer[to..to + 2 * WIDE].as_chunks_mut().0.fill(pair);
            to += 2 * WIDE;
        }
        return;
    }
    if period <= 8 {
        // Reading back what was just written is slow, so a short period is repeated in a register.
        let (ones, step) = REPEATS[period];
        let word = u64::from_le_bytes(*buffer[from..].first_chunk().expect("room for a step"));
        let word = (word & u64::MAX.wrapping_shr(64 - 8 * period as u32)).wrapping_mul(ones);
        while to < end {
            let room = &mut buffer[to..to + WIDE];
            // No step is over 8, and saying so spares the bounds checks.
            unrolled!(at in [0, 1, 2, 3] {
                room[at * step.min(8)..][..8].copy_from_slice(&word.to_le_bytes());
            });
            to += 4 * step;
        }
        return;
    }
    // Of an overlapping copy one period is right, which doubles the period for the next.
    while to - from < WIDE {
        buffer.copy_within(from..from + WIDE, to);
        to += to - from;
    }
    while to < end {
        // One check here spares those of both copies.
        assert!(from <= to && to < FULL + LONGEST_MATCH);
        buffer.copy_within(from..from + WIDE, to);
        buffer.copy_within(from + WIDE..from + 2 * WIDE, to + WIDE);
        (from, to) = (from + 2 * WIDE, to + 2 * WIDE);
    }
}

/// For each period up to 8: what repeats it through a word, and the bytes of whole periods there.
const REPEATS: [(u64, usize); 9] = {
    let (mut repeats, mut period) = ([(0, 8); 9], 1);
    while period <= 8 {
        let mut at = 0;
        while at < 8 {
            repeats[period].0 |= 1 << (8 * at);
            at += period;
        }
        repeats[period].1 = 8 - 8 % period;
        period += 1;
    }
    repeats
};
