//! Decodes a code on each of 32 lanes at once, by arithmetic on the canonical code.
//!
//! A code's length is the number of lengths whose last code it is past. That gives its rank, and a
//! multiplier that moves the next code up. Only the last step, from rank to byte, needs a table.

use super::super::{bytes_of, prefetch};
use super::rows::Rows;
use super::{BATCH, Quads, halves, in_batches, put_back};
use crate::Error;
use crate::codes::bits::take_bytes;
use crate::fast::canonical::Canonical;
use crate::fast::padded;
use crate::methods::interleaved::Lengths;
use crate::methods::interleaved::lanes::GROUP;
use alloc::vec::Vec;
use core::arch::x86_64::*;
use core::array::{from_fn, from_mut};

/// More than a batch reads from the stream, with room for the whole of its last load.
const WINDOW: usize = 8 * BATCH + 8;

/// Sixteen bits of each lane of a batch.
type Words = [__m256i; 2];

/// The code, as the vectors that find a length and a rank.
struct Code {
    /// The least length of a code that opens with these four bits, the first of them inverted.
    least: __m256i,
    /// The last top byte of a code of 5 to 8 bits, and the last top word of one of 9 to 11. They
    /// too have the first bit inverted, since comparisons are signed.
    last_bytes: [__m256i; 4],
    last_words: [__m256i; 3],
    /// By length: what makes a code's rank of its low byte.
    offsets: __m256i,
}

avx2! {
    pub(in super::super) fn decode(
        lengths: &Lengths,
        stream: &mut &[u8],
        states: &mut [u64],
        rounds: usize,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let canonical = Canonical::new(lengths);
        let count = lengths.iter().filter(|&&length| length > 0).count();
        let symbols = from_fn(|rank| canonical.symbols[rank] as u8);
        let (code, rows) = (Code::new(&canonical), Rows::new([&symbols], |rank| rank < count));
        let mut batches = in_batches(states, |state| state);
        match (&mut batches, states.len()) {
            ([one, _], BATCH) => decode_rounds(&code, &rows, stream, from_mut(one), rounds, out)?,
            (both, _) => decode_rounds(&code, &rows, stream, both, rounds, out)?,
        }
        put_back(&batches, states);
        Ok(())
    }

    #[inline]
    fn decode_rounds<const N: usize>(
        code: &Code,
        rows: &Rows<1>,
        stream: &mut &[u8],
        batches: &mut [Quads; N],
        rounds: usize,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let mut spare = None;
        for _ in 0..rounds {
            let (ranks, bits) = code.take_groups(batches);
            for (states, bits) in batches.iter_mut().zip(bits) {
                prefetch(stream, 2048, BATCH * GROUP);
                let window = padded::<WINDOW>(stream, &mut spare);
                let mut used = 0;
                unrolled!(at in [0, 1, 2, 3, 4, 5, 6, 7] {
                    let own = |byte| if byte % 8 == 0 { 2 * at as u8 + byte / 8 } else { 0x80 };
                    let bits = _mm256_shuffle_epi8(bits, halves(own));
                    (states[at], used) = refill(_mm256_sllv_epi64(states[at], bits), window, used);
                });
                take_bytes(stream, used)?;
            }
            for ranks in ranks {
                let [bytes] = rows.look_up(ranks);
                out.extend_from_slice(by_lanes(bytes).as_flattened());
            }
        }
        Ok(())
    }

    /// The top three words of sixteen states. Each half of a vector keeps to its own lanes.
    #[inline]
    fn top_words(states: &[__m256i]) -> [__m256i; 3] {
        let order = halves(|at| 6 - 2 * (at / 4) + 8 * (at / 2 % 2) + at % 2);
        let paired = |at: usize| _mm256_shuffle_epi8(states[at], order);
        let (a, b, c, d) = (paired(0), paired(1), paired(2), paired(3));
        let (front, back) = (_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d));
        let third = _mm256_unpacklo_epi64(_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d));
        [_mm256_unpacklo_epi64(front, back), _mm256_unpackhi_epi64(front, back), third]
    }

    /// Puts each lane's four bytes together, and the lanes back in order.
    #[inline]
    fn by_lanes([a, b, c, d]: [__m256i; GROUP]) -> [[u8; 32]; GROUP] {
        let low = (_mm256_unpacklo_epi8(a, b), _mm256_unpacklo_epi8(c, d));
        let high = (_mm256_unpackhi_epi8(a, b), _mm256_unpackhi_epi8(c, d));
        let ordered = |groups| bytes_of(_mm256_permute4x64_epi64::<0xd8>(groups));
        [
            ordered(_mm256_unpacklo_epi16(low.0, low.1)),
            ordered(_mm256_unpackhi_epi16(low.0, low.1)),
            ordered(_mm256_unpacklo_epi16(high.0, high.1)),
            ordered(_mm256_unpackhi_epi16(high.0, high.1)),
        ]
    }

    /// Tops up four lanes from `window`, after the bytes that are `used`, and counts on.
    #[inline]
    fn refill(states: __m256i, window: &[u8; WINDOW], used: usize) -> (__m256i, usize) {
        let room = _mm256_andnot_si256(states, _mm256_sub_epi64(states, _mm256_set1_epi64x(1)));
        let empty_bytes = _mm256_movemask_epi8(room) as u32;
        let eights = _mm256_and_si256(_mm256_srli_epi64::<4>(room), _mm256_set1_epi8(8));
        let bits = _mm256_sad_epu8(eights, _mm256_setzero_si256());
        let word = |lane: u32| {
            let at = used + (empty_bytes & !(!0 << (8 * lane))).count_ones() as usize;
            let bytes = window[at..at + 8].try_into().expect("eight bytes");
            _mm256_set1_epi64x(i64::from_le_bytes(bytes))
        };
        let low = _mm256_blend_epi32::<0x0c>(word(0), word(1));
        let words = _mm256_blend_epi32::<0xf0>(low, _mm256_blend_epi32::<0xc0>(word(2), word(3)));
        let fresh = _mm256_sllv_epi64(words, _mm256_sub_epi64(_mm256_set1_epi64x(64), bits));
        let states = _mm256_or_si256(_mm256_srlv_epi64(states, bits), fresh);
        (states, used + empty_bytes.count_ones() as usize)
    }
}

impl Code {
    avx2! {
        fn new(canonical: &Canonical) -> Self {
            // Every code is past a length that no code is within, so `least` counts that one.
            let last_word = |length: u8| {
                let end = u32::from(canonical.end(length)) << (16 - length);
                (end.wrapping_sub(1) ^ 0x8000) as i16
            };
            let least = halves(|nibble| {
                let is_past = |&length: &u8| match length {
                    ..=4 => u16::from(nibble ^ 8) >> (4 - length) >= canonical.end(length),
                    _ => canonical.end(length) == 0,
                };
                1 + (1..=8).filter(is_past).count() as u8
            });
            Self {
                least,
                last_bytes: [5, 6, 7, 8].map(|n| _mm256_set1_epi8((last_word(n) >> 8) as i8)),
                last_words: [9, 10, 11].map(|n| _mm256_set1_epi16(last_word(n))),
                offsets: halves(|length| canonical.rank_offset(length) as u8),
            }
        }

        /// The ranks of each lane's next four codes, and their bits in all. A code waits long for
        /// the one before it, so the batches take turns.
        #[inline]
        fn take_groups<const N: usize>(
            &self,
            batches: &[Quads; N],
        ) -> ([[__m256i; GROUP]; N], [__m256i; N]) {
            let zero = _mm256_setzero_si256();
            let (mut ranks, mut bits) = ([[zero; GROUP]; N], [zero; N]);
            let mut words = [[[zero; 3]; 2]; N];
            for (words, states) in words.iter_mut().zip(batches) {
                *words = [top_words(&states[..4]), top_words(&states[4..])];
            }
            unrolled!(place in [0, 1, 2, 3] {
                unrolled!(batch in [0, 1] {
                    if let Some(words) = words.get_mut(batch) {
                        // The second turn is compiled even for one batch, hence the remainder.
                        let lengths;
                        (ranks[batch % N][place], lengths) = self.take_codes(words);
                        bits[batch % N] = _mm256_add_epi8(bits[batch % N], lengths);
                    }
                });
            });
            (ranks, bits)
        }

        /// Shifts a code out of each lane's three words, and returns its rank and its length.
        #[inline]
        fn take_codes(&self, words: &mut [[__m256i; 3]; 2]) -> (__m256i, __m256i) {
            let lengths = self.lengths([words[0][0], words[1][0]]);
            let low = _mm256_shuffle_epi8(halves(|bits| (1u16 << bits) as u8), lengths);
            let high = _mm256_shuffle_epi8(halves(|bits| (1u16 << bits >> 8) as u8), lengths);
            let shift = |words: &mut [__m256i; 3], power| {
                let [a, b, c] = *words;
                let up = |word| _mm256_mullo_epi16(word, power);
                let out = |word| _mm256_mulhi_epu16(word, power);
                *words = [_mm256_or_si256(up(a), out(b)), _mm256_or_si256(up(b), out(c)), up(c)];
                _mm256_and_si256(out(a), _mm256_set1_epi16(0xff))
            };
            let front = shift(&mut words[0], _mm256_unpacklo_epi8(low, high));
            let back = shift(&mut words[1], _mm256_unpackhi_epi8(low, high));
            let offsets = _mm256_shuffle_epi8(self.offsets, lengths);
            (_mm256_add_epi8(_mm256_packus_epi16(front, back), offsets), lengths)
        }

        /// The length of the code at the top of each word.
        #[inline]
        fn lengths(&self, [front, back]: Words) -> __m256i {
            let signed = |words| _mm256_xor_si256(words, _mm256_set1_epi16(i16::MIN));
            let (front, back) = (signed(front), signed(back));
            let top = |words| _mm256_srai_epi16::<8>(words);
            let tops = _mm256_packs_epi16(top(front), top(back));
            let nibbles = _mm256_and_si256(_mm256_srli_epi16::<4>(tops), _mm256_set1_epi8(15));
            // A comparison gives -1 where the code is longer.
            let past = |at: usize| _mm256_cmpgt_epi8(tops, self.last_bytes[at]);
            let past_two = |at: usize| _mm256_add_epi8(past(at), past(at + 1));
            let short = _mm256_add_epi8(past_two(0), past_two(2));
            let long = |words| {
                let past = |at: usize| _mm256_cmpgt_epi16(words, self.last_words[at]);
                _mm256_add_epi16(_mm256_add_epi16(past(0), past(1)), past(2))
            };
            let more = _mm256_add_epi8(short, _mm256_packs_epi16(long(front), long(back)));
            _mm256_sub_epi8(_mm256_shuffle_epi8(self.least, nibbles), more)
        }
    }
}
