//! The lanes of an interleaved body in scalar code: a table lookup a byte, and no branch on data.

use super::canonical::Canonical;
use super::padded;
use crate::Error;
use crate::bits::take_bytes;
use crate::interleaved::lanes::{Backward, GROUP, MAX_LANES};
use crate::interleaved::{Lengths, MAX_LENGTH};

/// More than a round reads from the stream, with room for a vector load at the last refill.
pub(super) const ROUND_WINDOW: usize = MAX_LANES * 8;

#[inline(always)]
pub(super) fn encode(lengths: &Lengths, bytes: &[u8], states: &mut [u64], stream: &mut Backward) {
    // The code is at the top and its length at the bottom, where a shift looks for its count.
    let mut entries = [0u64; 256];
    let canonical = Canonical::new(lengths);
    for length in 1..=MAX_LENGTH {
        for (byte, code) in canonical.codes(length) {
            entries[usize::from(byte)] = u64::from(code) << (64 - length) | u64::from(length);
        }
    }
    let (buffer, mut free) = (&mut *stream.bytes, stream.free);
    for round in bytes.as_chunks::<GROUP>().0.rchunks_exact(states.len()) {
        for (group, state) in round.iter().zip(&mut *states).rev() {
            let (mut codes, mut bits) = (0u64, 0u32);
            for &byte in group.iter().rev() {
                let entry = entries[usize::from(byte)];
                codes = codes.wrapping_shr(entry as u32) | entry;
                bits += entry as u32;
            }
            let spilled = (bits + 7 - state.trailing_zeros()) & 56;
            buffer[free - 8..free].copy_from_slice(&state.to_le_bytes());
            free -= spilled as usize / 8;
            *state = (*state << spilled).wrapping_shr(bits) | codes & !0xff;
        }
    }
    stream.free = free;
}

#[inline(always)]
pub(super) fn decode(
    lengths: &Lengths,
    stream: &mut &[u8],
    states: &mut [u64],
    out: &mut [u8],
) -> Result<(), Error> {
    let mut entries = [[0u8; 2]; 1 << MAX_LENGTH];
    let canonical = Canonical::new(lengths);
    for length in 1..=MAX_LENGTH {
        let span = 1 << (MAX_LENGTH - length);
        for (byte, code) in canonical.codes(length) {
            entries[usize::from(code) * span..][..span].fill([length, byte as u8]);
        }
    }
    let mut spare = None;
    for round in out
        .as_chunks_mut::<GROUP>()
        .0
        .chunks_exact_mut(states.len())
    {
        let window = padded::<ROUND_WINDOW>(stream, &mut spare);
        let mut used = 0;
        for (group, state) in round.iter_mut().zip(&mut *states) {
            let mut bits = *state;
            for byte in group {
                let length;
                [length, *byte] = entries[(bits >> (64 - MAX_LENGTH)) as usize];
                bits = bits.wrapping_shl(length.into());
            }
            let wanted = bits.trailing_zeros() & 56;
            let next = window[used..].first_chunk().expect("a lane takes 6 bytes");
            *state = (bits | u64::from_le_bytes(*next) & !(!0 << wanted)).rotate_right(wanted);
            used += wanted as usize / 8;
        }
        take_bytes(stream, used)?;
    }
    Ok(())
}
