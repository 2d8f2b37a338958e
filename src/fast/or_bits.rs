//! Packs OR-bits blocks 64 bytes at a time. Each level of masks is the same step over the level
//! below, so an instruction set need only supply that step and its inverse.

use super::padded;
use crate::Error;
use crate::bits::take_bytes;
use crate::or_bits::{BLOCK, MAX_PACKED, Packing};

pub(super) type Row = [u8; 64];

/// A packed block, and room for a whole row at its last byte.
const WINDOW: usize = MAX_PACKED + size_of::<Row>();

/// Drops the zeros from a row, and puts them back.
pub(super) trait Sieve: Copy {
    /// One bit for each byte that is not zero.
    fn mask(self, row: &Row) -> u64;
    /// Puts the bytes that `mask` picks at the front of `out`, and anything after them.
    fn squeeze(self, row: &Row, mask: u64, out: &mut Row);
    /// Deals the front of `packed` to the places that `mask` picks, and zeros to the others.
    fn spread(self, packed: &Row, mask: u64, out: &mut Row);
}

/// Visits each byte that is not zero.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Sieve for Portable {
    #[inline(always)]
    fn mask(self, row: &Row) -> u64 {
        let words: &[[u8; 8]] = row.as_chunks().0;
        u64::from_le_bytes(core::array::from_fn(|i| word_mask(words[i])))
    }

    #[inline(always)]
    fn squeeze(self, row: &Row, mask: u64, out: &mut Row) {
        for (byte, place) in out.iter_mut().zip(places(mask)) {
            *byte = row[place];
        }
    }

    #[inline(always)]
    fn spread(self, packed: &Row, mask: u64, out: &mut Row) {
        *out = [0; 64];
        for (&byte, place) in packed.iter().zip(places(mask)) {
            out[place] = byte;
        }
    }
}

#[inline(always)]
fn places(mut mask: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let place = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        place
    })
}

#[inline(always)]
fn word_mask(bytes: [u8; 8]) -> u8 {
    const LOW: u64 = 0x7f7f_7f7f_7f7f_7f7f;
    let word = u64::from_le_bytes(bytes);
    // The sum carries into the top bit of each byte that is not zero; the product gathers those.
    let tops = (((word & LOW) + LOW) | word) & !LOW;
    (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8
}

impl<S: Sieve> Packing for S {
    type Buffer = [u8; WINDOW];
    const BUFFER: Self::Buffer = [0; WINDOW];

    #[inline(always)]
    fn pack<'a>(self, block: &[u8; BLOCK], buffer: &'a mut Self::Buffer) -> &'a [u8] {
        let rows: &[Row] = block.as_chunks().0;
        let mut masks = [0; 8];
        let mut byte_masks = [0; 64];
        for index in 0..8 {
            masks[index] = self.mask(&rows[index]);
            byte_masks[8 * index..][..8].copy_from_slice(&masks[index].to_le_bytes());
        }
        let group_masks = self.mask(&byte_masks);
        buffer[0] = word_mask(group_masks.to_le_bytes());
        let mut used = 1;
        for mask in group_masks.to_le_bytes() {
            buffer[used] = mask;
            used += usize::from(mask != 0);
        }
        self.squeeze(&byte_masks, group_masks, row_mut(buffer, used));
        used += group_masks.count_ones() as usize;
        for (row, mask) in rows.iter().zip(masks) {
            self.squeeze(row, mask, row_mut(buffer, used));
            used += mask.count_ones() as usize;
        }
        &buffer[..used]
    }

    #[inline(always)]
    fn unpack(self, input: &mut &[u8], block: &mut [u8; BLOCK]) -> Result<(), Error> {
        let mut spare = None;
        let window = padded::<WINDOW>(input, &mut spare);
        let (mut group_masks, mut used) = (0, 1);
        for index in 0..8 {
            let kept = window[0] >> index & 1;
            group_masks |= u64::from(window[used] & kept.wrapping_neg()) << (8 * index);
            used += usize::from(kept);
        }
        let mut byte_masks = [0; 64];
        self.spread(row(window, used), group_masks, &mut byte_masks);
        used += group_masks.count_ones() as usize;
        let rows: &mut [Row] = block.as_chunks_mut().0;
        for (out, &mask) in rows.iter_mut().zip(byte_masks.as_chunks().0) {
            let mask = u64::from_le_bytes(mask);
            self.spread(row(window, used), mask, out);
            used += mask.count_ones() as usize;
        }
        take_bytes(input, used).map(drop)
    }
}

#[inline(always)]
fn row(window: &[u8; WINDOW], at: usize) -> &Row {
    window[at..].first_chunk().expect("room for a row")
}

#[inline(always)]
fn row_mut(window: &mut [u8; WINDOW], at: usize) -> &mut Row {
    window[at..].first_chunk_mut().expect("room for a row")
}
