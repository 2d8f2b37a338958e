//! Decodes the single stream of a hardware frame in AVX-512, 64 bits at a time.
//!
//! It finds the length of the code that would start at each of the 64 bits, and so where the next
//! would. Shuffling those jumps by themselves gives jumps over 2, 4, 8 and more codes, from which
//! the starts of the true codes follow all at once. Only one shuffle links a word to the next.

use super::{each, load, look_up, prefetch, store, vectors};
use crate::Table;
use crate::fast::canonical::Canonical;
use crate::fast::padded;
use crate::fast::stream::Stop;
use alloc::vec::Vec;
use core::arch::x86_64::*;
use core::hint::black_box;

/// The input that is searched for codes before they are turned into bytes.
const BATCH_BYTES: usize = 256;
/// With the bytes that the last word's codes run into.
const WINDOW: usize = BATCH_BYTES + 8;
/// The most codes in a batch, and room for a vector at the last.
const CODES_ROOM: usize = 8 * BATCH_BYTES + 64;

/// The codes of a batch: of each, where in its word it starts, and the eight bits that end with it.
/// One more start follows, that of the next batch.
struct Codes {
    /// For a code at each bit of each word: where the next would start, and its ending.
    words: [(__m512i, __m512i); BATCH_BYTES / 8],
    starts: [u8; CODES_ROOM],
    /// Each is replaced by its code's byte.
    endings: [u8; CODES_ROOM],
}

/// Tables for a code's first 7 bits, its next 4, and its last 4. The low nibbles of the three
/// entries add up to its length. A high nibble picks the row of the next table, or row 0, which
/// adds nothing: the length changes at no more than seven places that 7 bits cannot tell.
fn length_tables(canonical: &Canonical) -> [[u8; 128]; 3] {
    let mut tables = [[1; 128], [0; 128], [0; 128]];
    for length in 1..Table::MAX_LENGTH {
        let mut end = usize::from(canonical.end(length)) << (Table::MAX_LENGTH - length);
        let mut row = 0..128;
        for (table, step) in tables.iter_mut().zip([256, 16, 1]) {
            let entries = &mut table[row];
            for entry in &mut entries[end.div_ceil(step)..] {
                *entry += 1;
            }
            if end.is_multiple_of(step) {
                break;
            }
            let entry = &mut entries[end / step];
            if *entry < 16 {
                *entry += (length - 7) << 4;
            }
            let start = usize::from(*entry & 0xf0);
            (row, end) = (start..start + 16, end % step);
        }
    }
    tables
}

/// How many codes of bytes there are, and why no more, in a batch whose last code is the end code
/// or runs past the `available` bits. Its first code starts at bit `position`.
fn last_batch(starts: &[u8], position: usize, available: usize) -> (usize, Stop) {
    let length = |pair: &[u8]| usize::from(pair[1].wrapping_sub(pair[0]) % 16);
    let mut end = position;
    for (code, length) in starts.windows(2).map(length).enumerate() {
        end += length;
        if end > available {
            return (code, Stop::Truncated);
        }
    }
    (starts.len() - 2, Stop::End(end))
}

avx512! {
    /// Decodes until the stream stops, or `out` is longer than `most`. The code must be complete.
    pub(super) fn decode(
        table: &Table,
        canonical: &Canonical,
        input: &[u8],
        most: usize,
        out: &mut Vec<u8>,
    ) -> Stop {
        let tables = length_tables(canonical).map(|table| vectors(&table));
        // Ranks fit in a byte once the end code, the last of its length, is left out.
        let end_length = table.lengths()[Table::END];
        let end_code = canonical.end(end_length) - 1;
        let end_rank = usize::from(end_code.wrapping_add(canonical.rank_offset(end_length)));
        let mut bytes_by_rank = canonical.symbols.map(|symbol| symbol as u8);
        bytes_by_rank.copy_within(end_rank + 1.., end_rank);
        let bytes_by_rank = vectors(&bytes_by_rank);
        let offset = |length| canonical.rank_offset(length) as u8;
        let offsets = each(|at| offset(at % 16).wrapping_sub((at % 16 > end_length).into()));
        let code_masks = each(|length| !0xffu8.unbounded_shl(u32::from(length % 16)));

        let zero = _mm512_setzero_si512();
        let mut codes = Codes {
            words: [(zero, zero); BATCH_BYTES / 8],
            starts: [0; CODES_ROOM],
            endings: [0; CODES_ROOM],
        };
        let (mut spare, mut start, mut lead) = (None, 0, 0);
        while out.len() <= most {
            let rest = &input[start..];
            prefetch(rest, 4 * BATCH_BYTES as isize, BATCH_BYTES);
            let window = padded(rest, &mut spare);
            // A word holds up to 64 codes of one bit, 32 of two, or 16 of four.
            let count = match canonical.shortest() {
                1 => find_codes::<6>(&tables, window, lead, &mut codes),
                2 | 3 => find_codes::<5>(&tables, window, lead, &mut codes),
                _ => find_codes::<4>(&tables, window, lead, &mut codes),
            };

            let (mut before_end, next_lead) = (count, usize::from(codes.starts[count]));
            for at in (0..count).step_by(64) {
                let (starts, next) = (load(&codes.starts[at..]), load(&codes.starts[at + 1..]));
                let lengths = _mm512_and_si512(_mm512_sub_epi8(next, starts), _mm512_set1_epi8(15));
                let mask = _mm512_shuffle_epi8(code_masks, lengths);
                let code = _mm512_and_si512(load(&codes.endings[at..]), mask);
                let ranks = _mm512_add_epi8(code, _mm512_shuffle_epi8(offsets, lengths));
                store(&mut codes.endings[at..], look_up(&bytes_by_rank, ranks));
                let ends = _mm512_cmpeq_epi8_mask(lengths, _mm512_set1_epi8(end_length as i8))
                    & _mm512_cmpeq_epi8_mask(code, _mm512_set1_epi8(end_code as i8));
                if ends != 0 {
                    before_end = count.min(at + ends.trailing_zeros() as usize);
                    break;
                }
            }

            if before_end < count || 8 * BATCH_BYTES + next_lead > 8 * rest.len() {
                let starts = &codes.starts[..=count.min(before_end + 1)];
                let (whole, stop) = last_batch(starts, 8 * start + lead, 8 * input.len());
                out.extend_from_slice(&codes.endings[..whole]);
                return stop;
            }
            out.extend_from_slice(&codes.endings[..count]);
            (start, lead) = (start + BATCH_BYTES, next_lead);
        }
        Stop::Limit
    }

    /// Notes the codes that start in a batch, the first at bit `lead`, and at most `1 << LEVELS` in
    /// a word. Returns how many there are.
    #[inline]
    fn find_codes<const LEVELS: usize>(
        tables: &[[__m512i; 2]; 3],
        window: &[u8; WINDOW],
        lead: usize,
        codes: &mut Codes,
    ) -> usize {
        /// The places whose number has each bit set.
        const HAS_BIT: [u64; 6] = [
            0xaaaa_aaaa_aaaa_aaaa,
            0xcccc_cccc_cccc_cccc,
            0xf0f0_f0f0_f0f0_f0f0,
            0xff00_ff00_ff00_ff00,
            0xffff_0000_ffff_0000,
            0xffff_ffff_0000_0000,
        ];
        // Places past the word jump to themselves.
        let (places, beyond) = (each(|place| place), each(|place| 64 + place));
        // Hidden from the compiler, which would otherwise follow each masked shuffle with a blend.
        let has_bit = black_box(HAS_BIT);

        // Two short loops overlap their words better than one long one.
        for (index, word) in codes.words.iter_mut().enumerate() {
            let (lengths, endings) = codes_at_each_bit(tables, &window[8 * index..]);
            *word = (_mm512_add_epi8(places, lengths), endings);
        }
        let (mut lead, mut count) = (_mm512_set1_epi8(lead as i8), 0);
        for &(mut jumps, endings) in &codes.words {
            // Place `n` takes the jumps that the bits of `n` name, and so reaches code `n`.
            let mut starts = lead;
            for &mask in &has_bit[..LEVELS] {
                starts = _mm512_mask2_permutex2var_epi8(jumps, starts, mask, beyond);
                jumps = _mm512_permutex2var_epi8(jumps, jumps, beyond);
            }
            lead = _mm512_sub_epi8(_mm512_permutexvar_epi8(lead, jumps), _mm512_set1_epi8(64));
            let at = count % (8 * BATCH_BYTES);
            store(&mut codes.starts[at..], starts);
            store(&mut codes.endings[at..], _mm512_permutexvar_epi8(starts, endings));
            // Past `1 << LEVELS` places the starts repeat.
            let inside = _mm512_testn_epi8_mask(starts, _mm512_set1_epi8(64));
            count += inside.count_ones() as usize >> (6 - LEVELS);
        }
        store(&mut codes.starts[count..], lead);
        count
    }

    /// The length and the last eight bits of the code that would start at each bit of a word.
    #[inline]
    fn codes_at_each_bit(tables: &[[__m512i; 2]; 3], input: &[u8]) -> (__m512i, __m512i) {
        const SELECT: i32 = 0xca;
        let half = |at: usize| i64::from_le_bytes(input[at..at + 8].try_into().expect("8 bytes"));
        // Each 64 bits get the input from one byte of the word onwards, first bit highest.
        let input = _mm512_broadcast_i32x4(_mm_set_epi64x(half(8), half(0)));
        let input = _mm512_gf2p8affine_epi64_epi8::<0>(input, each(|at| 1 << (at % 8)));
        let bits = _mm512_shuffle_epi8(input, each(|at| at / 8 + 7 - at % 8));
        let tops = each(|at| 64 - at % 8);
        let ending = |length| _mm512_multishift_epi64_epi8(_mm512_sub_epi8(tops, length), bits);

        let nibble = _mm512_set1_epi8(15);
        let [first, deeper @ ..] = tables;
        let mut entry = _mm512_permutex2var_epi8(first[0], ending(_mm512_set1_epi8(7)), first[1]);
        let mut sum = entry;
        let rest = ending(_mm512_set1_epi8(15));
        for (table, column) in deeper.iter().zip([_mm512_srli_epi16::<4>(rest), rest]) {
            let index = _mm512_ternarylogic_epi64::<SELECT>(nibble, column, entry);
            entry = _mm512_permutex2var_epi8(table[0], index, table[1]);
            sum = _mm512_add_epi8(sum, entry);
        }
        let lengths = _mm512_and_si512(sum, nibble);
        (lengths, ending(lengths))
    }
}
