//! Packs OR-bits blocks a group at a time, visiting only the groups that are not all zero.

use crate::or_bits::{BLOCK, Packing, WINDOW};

pub(super) type Group = [u8; 8];

/// Drops the zeros from a group, and puts them back. Each level of masks is this same step.
pub(super) trait Sieve: Copy {
    /// One bit for each byte that is not zero.
    fn mask(self, row: &[u8; 64]) -> u64;
    /// Puts the bytes that `mask` picks at the front of `out`, and anything after them.
    fn squeeze(self, group: &Group, mask: u8, out: &mut Group);
    /// Deals the front of `packed` to the places that `mask` picks, and zeros to the others.
    fn spread(self, packed: &Group, mask: u8, out: &mut Group);
}

/// The sieve for any processor.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Sieve for Portable {
    #[inline(always)]
    fn mask(self, row: &[u8; 64]) -> u64 {
        // Any compiler makes vector code of the comparison; the product gathers eight results.
        let flags = row.map(|byte| u8::from(byte != 0));
        let groups = flags.as_chunks().0.iter().rev();
        groups.fold(0, |mask, &flags| {
            mask << 8 | u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56
        })
    }

    #[inline(always)]
    fn squeeze(self, group: &Group, mask: u8, out: &mut Group) {
        let mut kept = 0;
        for (place, &byte) in group.iter().enumerate() {
            out[kept] = byte;
            kept += usize::from(mask >> place & 1);
        }
    }

    #[inline(always)]
    fn spread(self, packed: &Group, mask: u8, out: &mut Group) {
        let (mut packed, mut group) = (u64::from_le_bytes(*packed), 0);
        for place in 0..8 {
            let bits = u32::from(mask >> place & 1) * 8;
            group |= (packed & !(!0 << bits)) << (8 * place);
            packed >>= bits;
        }
        *out = group.to_le_bytes();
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

impl<S: Sieve> Packing for S {
    #[inline(always)]
    fn pack(self, block: &[u8; BLOCK], packed: &mut [u8; WINDOW]) -> usize {
        let mut byte_masks = [[0; 8]; 8];
        for (masks, row) in byte_masks.iter_mut().zip(block.as_chunks().0) {
            *masks = self.mask(row).to_le_bytes();
        }
        let byte_masks = byte_masks.as_flattened();
        let group_masks = self.mask(byte_masks.try_into().expect("64 masks"));
        let (mut top, mut used) = (0, 1);
        for (place, mask) in group_masks.to_le_bytes().into_iter().enumerate() {
            packed[used] = mask;
            used += usize::from(mask != 0);
            top |= u8::from(mask != 0) << place;
        }
        packed[0] = top;
        let (masks_at, groups) = (used, block.as_chunks().0);
        used += group_masks.count_ones() as usize;
        for (mask_at, place) in (masks_at..).zip(places(group_masks)) {
            let mask = byte_masks[place];
            packed[mask_at] = mask;
            let out = (&mut packed[used..used + 8]).try_into().expect("a group");
            self.squeeze(&groups[place], mask, out);
            used += mask.count_ones() as usize;
        }
        used
    }

    #[inline(always)]
    fn unpack(self, packed: &[u8; WINDOW], block: &mut [u8; BLOCK]) -> usize {
        let group = |at: usize| packed[at..at + 8].try_into().expect("a group");
        let mut group_masks = [0; 8];
        self.spread(group(1), packed[0], &mut group_masks);
        let group_masks = u64::from_le_bytes(group_masks);
        let masks_at = 1 + packed[0].count_ones() as usize;
        let mut used = masks_at + group_masks.count_ones() as usize;
        block.fill(0);
        for (&mask, place) in packed[masks_at..].iter().zip(places(group_masks)) {
            self.spread(group(used), mask, &mut block.as_chunks_mut().0[place]);
            used += mask.count_ones() as usize;
        }
        used
    }
}
