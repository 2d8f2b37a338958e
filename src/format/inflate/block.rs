//! Reads what opens a block: its type, and its size or the lengths of its codes.

use super::alphabet::{Alphabet, Entry, Kind};
use crate::Error;
use crate::codes::bits::BitReader;
use crate::format::deflate::{DISTANCE_SYMBOLS, HEADER_ORDER, LITERAL_SYMBOLS};

pub(super) const END: usize = 256;

#[expect(clippy::large_enum_variant, reason = "there is one at a time")]
pub(crate) enum Block {
    /// This many bytes follow, from a byte boundary.
    Stored(usize),
    Fixed,
    Dynamic(Lengths),
}

impl Block {
    /// Also says whether it is the stream's last.
    pub(crate) fn read(reader: &mut BitReader) -> Result<(bool, Self), Error> {
        let is_last = reader.take(1)? == 1;
        let block = match reader.take(2)? {
            0 => {
                reader.skip(reader.position().wrapping_neg() as u32 % 8)?;
                let [length, check] = [reader.take(16)?, reader.take(16)?];
                if length != check ^ 0xffff {
                    return Err(Error::Corrupt("a stored block's length fails its check"));
                }
                Self::Stored(length as usize)
            }
            1 => Self::Fixed,
            2 => Self::Dynamic(Lengths::read(reader)?),
            _ => return Err(Error::Corrupt("a DEFLATE block of the reserved type")),
        };
        Ok((is_last, block))
    }
}

/// The lengths of a block's two codes, one after the other, and the symbols of each.
pub(crate) struct Lengths {
    both: [u8; 288 + 32],
    literals: usize,
    distances: usize,
}

impl Lengths {
    pub(crate) fn fixed() -> Self {
        let (mut both, literals, distances) = ([8; _], 288, 32);
        both[144..END].fill(9);
        both[END..280].fill(7);
        both[literals..].fill(5);
        Self {
            both,
            literals,
            distances,
        }
    }

    pub(crate) fn literals(&self) -> &[u8] {
        &self.both[..self.literals]
    }

    pub(crate) fn distances(&self) -> &[u8] {
        &self.both[self.literals..][..self.distances]
    }

    fn read(reader: &mut BitReader) -> Result<Self, Error> {
        let literals = 257 + reader.take(5)? as usize;
        let distances = 1 + reader.take(5)? as usize;
        let listed = 4 + reader.take(4)? as usize;
        if literals > LITERAL_SYMBOLS || distances > DISTANCE_SYMBOLS {
            return Err(Error::Corrupt("a DEFLATE block has too many symbols"));
        }
        let mut lengths = [0; HEADER_ORDER.len()];
        for &symbol in &HEADER_ORDER[..listed] {
            lengths[symbol] = reader.take(3)? as u8;
        }
        let entry = |symbol, bits| Entry::new(Kind::Literal, bits, symbol as u16);
        let code = Alphabet::<128>::new(&lengths, entry)?;

        let mut both = [0; _];
        let (lengths, mut next) = (&mut both[..literals + distances], 0);
        while next < lengths.len() {
            let entry = code.decode(reader.peek());
            reader.skip(entry.bits.into())?;
            let (length, count) = match (entry.kind, entry.least) {
                (Kind::Literal, length @ ..16) => {
                    (lengths[next], next) = (length as u8, next + 1);
                    continue;
                }
                (Kind::Literal, 16) if next > 0 => (lengths[next - 1], 3 + reader.take(2)?),
                (Kind::Literal, 17) => (0, 3 + reader.take(3)?),
                (Kind::Literal, 18) => (0, 11 + reader.take(7)?),
                _ => return Err(Error::Corrupt("a bad code length in a DEFLATE block")),
            };
            let run = lengths.get_mut(next..next + count as usize);
            run.ok_or(Error::Corrupt("a DEFLATE block has too many code lengths"))?
                .fill(length);
            next += count as usize;
        }
        if lengths[END] == 0 {
            return Err(Error::Corrupt("a DEFLATE block has no end code"));
        }
        Ok(Self {
            both,
            literals,
            distances,
        })
    }
}
