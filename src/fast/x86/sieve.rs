//! The OR-bits step with AVX2: a shuffle for each group.

use super::Avx2;
use crate::fast::or_bits::{Group, Sieve};
use core::arch::x86_64::*;

/// For each mask of a group, the shuffle that squeezes it and the one that spreads it. PEXT and
/// PDEP would need no table, but take hundreds of clocks on AMD before Zen 3.
static SHUFFLES: [[Group; 2]; 256] = {
    const ZERO: u8 = 0x80;
    let mut shuffles = [[[ZERO; 8]; 2]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (mask, place) = (index / 8, index % 8);
        if mask >> place & 1 == 1 {
            let kept_before = (mask % (1usize << place)).count_ones();
            shuffles[mask][0][kept_before as usize] = place as u8;
            shuffles[mask][1][place] = kept_before as u8;
        }
        index += 1;
    }
    shuffles
};

impl Avx2 {
    #[inline(always)]
    fn shuffle(self, bytes: Group, order: Group) -> Group {
        let bytes = i64::from_le_bytes(bytes);
        // SAFETY: `self` proves the features.
        let shuffled = unsafe {
            let order = _mm_cvtsi64_si128(i64::from_le_bytes(order));
            _mm_cvtsi128_si64(_mm_shuffle_epi8(_mm_cvtsi64_si128(bytes), order))
        };
        shuffled.to_le_bytes()
    }

    #[inline(always)]
    fn zeros(self, bytes: &[u8; 32]) -> u64 {
        // SAFETY: `self` proves the features, and the load is of the array's 32 bytes.
        let mask = unsafe {
            let bytes = _mm256_loadu_si256(bytes.as_ptr().cast());
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_setzero_si256()))
        };
        (mask as u32).into()
    }
}

impl Sieve for Avx2 {
    #[inline(always)]
    fn mask(self, row: &[u8; 64]) -> u64 {
        let halves = row.as_chunks().0;
        !(self.zeros(&halves[0]) | self.zeros(&halves[1]) << 32)
    }

    #[inline(always)]
    fn squeeze(self, group: Group, mask: u8) -> Group {
        self.shuffle(group, SHUFFLES[usize::from(mask)][0])
    }

    #[inline(always)]
    fn spread(self, packed: Group, mask: u8) -> Group {
        self.shuffle(packed, SHUFFLES[usize::from(mask)][1])
    }
}
