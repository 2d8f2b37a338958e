//! Reads `.Z` streams.

use super::{BLOCK_MODE, CLEAR, FIRST_WIDTH, GROUP, MAGIC, Width};
use crate::Error;
use alloc::{format, vec::Vec};

const HEADER_BYTES: usize = 3;
/// The output after which [`Decoder::push`] hands back, since one code can stand for 64 KiB.
const OUTPUT_STEP: usize = 1 << 20;

/// Reads a `.Z` stream a piece at a time, in about 1 MB of memory.
///
/// The format has no checksum and no end mark, so much damage goes unnoticed.
#[derive(Debug, Clone, Default)]
pub struct Decoder {
    header: Vec<u8>,
    strings: Vec<Entry>,
    state: State,
}

/// All that changes with each code, apart so that it can stay in registers.
#[derive(Debug, Clone, Copy, Default)]
struct State {
    pending: u64,
    pending_bits: u32,
    /// Bytes of padding still to pass over.
    padding: usize,
    width: u32,
    /// Codes read at this width, of which only the remainder by a group matters.
    count: u32,
    next_code: usize,
    previous: Option<u16>,
}

/// A string, as its last one to eight bytes and the code for the whole eights before them.
#[derive(Debug, Clone, Copy, Default)]
struct Entry {
    tail: u64,
    length: u32,
    head: u16,
    first: u8,
}

impl Entry {
    fn of(byte: u8) -> Self {
        Self {
            tail: byte.into(),
            length: 1,
            head: 0,
            first: byte,
        }
    }

    /// This string, whose code is `code`, and one more byte.
    #[inline]
    fn followed_by(self, code: u16, byte: u8) -> Self {
        let (tail, head) = match self.length % 8 {
            0 => (byte.into(), code),
            used => (self.tail | u64::from(byte) << (8 * used), self.head),
        };
        Self {
            tail,
            head,
            length: self.length + 1,
            first: self.first,
        }
    }

    /// Writes the string to the front of `out`, and up to seven stray bytes after it.
    #[inline]
    fn write(mut self, strings: &[Entry], out: &mut [u8]) {
        let mut offset = (self.length as usize - 1) & !7;
        loop {
            out[offset..offset + 8].copy_from_slice(&self.tail.to_le_bytes());
            if offset == 0 {
                return;
            }
            offset -= 8;
            self = strings[usize::from(self.head)];
        }
    }
}

impl Decoder {
    /// A decoder that expects the magic first.
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes from the front of `input` and returns how many bytes it took: all of them, or fewer
    /// (but not none) once it has appended about 1 MiB to `out`.
    pub fn push(&mut self, input: &[u8], out: &mut Vec<u8>) -> Result<usize, Error> {
        let mut rest = input;
        if self.strings.is_empty() {
            let wanted = HEADER_BYTES - self.header.len();
            let header;
            (header, rest) = input.split_at(wanted.min(input.len()));
            self.header.extend(header);
            self.read_header()?;
        }
        if !self.strings.is_empty() {
            let mut end = out.len();
            let result = self.read_codes(&mut rest, out, &mut end);
            out.truncate(end);
            result?;
        }
        Ok(input.len() - rest.len())
    }

    /// Checks that the stream did not stop inside its header or a code.
    pub fn finish(self) -> Result<(), Error> {
        if self.strings.is_empty() || self.state.pending_bits >= 8 {
            return Err(Error::Truncated);
        }
        Ok(())
    }

    fn read_header(&mut self) -> Result<(), Error> {
        if self.header.iter().zip(MAGIC).any(|(&a, b)| a != b) {
            return Err(Error::Corrupt("bad magic: not a .Z stream"));
        }
        let [_, _, flags] = self.header[..] else {
            return Ok(());
        };
        let width = Width::new(flags & !BLOCK_MODE).map_err(|_| {
            Error::Unsupported(format!(
                ".Z flags {flags:#04x} are unknown; this release reads codes of 9 to 16 bits"
            ))
        })?;
        self.strings.extend((0..=u8::MAX).map(Entry::of));
        self.strings.resize(1 << width.bits(), Entry::default());
        self.state.width = FIRST_WIDTH;
        self.state.next_code = CLEAR + usize::from(flags & BLOCK_MODE != 0);
        Ok(())
    }

    /// Writes from `end` on and moves it. `out` is kept longer than that, as room for whole words.
    fn read_codes(
        &mut self,
        input: &mut &[u8],
        out: &mut Vec<u8>,
        end: &mut usize,
    ) -> Result<(), Error> {
        let clears = self.header[2] & BLOCK_MODE != 0;
        let strings = &mut self.strings[..];
        // `compress` has always gone on to 10 bits when a 9-bit dictionary fills.
        let max_width = strings.len().ilog2().max(FIRST_WIDTH + 1);
        let (mut state, start) = (self.state, *end);
        loop {
            if state.pending_bits < state.width {
                if input.is_empty() || *end - start >= OUTPUT_STEP {
                    self.state = state;
                    return Ok(());
                }
                state.refill(input);
                continue;
            }
            let code = state.take_code();
            if code == CLEAR && clears {
                state.change_width(FIRST_WIDTH);
                (state.next_code, state.previous) = (CLEAR + 1, None);
                continue;
            }

            let known = code < state.next_code;
            match state.previous {
                Some(previous) if state.next_code < strings.len() && code <= state.next_code => {
                    let prefix = strings[usize::from(previous)];
                    // A code may name the very string that it defines.
                    let byte = if known { strings[code] } else { prefix }.first;
                    strings[state.next_code] = prefix.followed_by(previous, byte);
                    state.next_code += 1;
                    if state.next_code >> state.width != 0 && state.width < max_width {
                        state.change_width(state.width + 1);
                    }
                }
                _ if known => {}
                _ => return Err(Error::Corrupt("an LZW code is not in the dictionary")),
            }
            state.previous = Some(code as u16);

            let string = strings[code];
            let needed = *end + string.length as usize + 8;
            if out.len() < needed {
                out.resize(needed + (4 * input.len()).min(1 << 14), 0);
            }
            string.write(strings, &mut out[*end..]);
            *end += string.length as usize;
        }
    }
}

impl State {
    /// Takes at least one byte of `input`, which is not empty.
    #[inline]
    fn refill(&mut self, input: &mut &[u8]) {
        let taken = if self.padding > 0 {
            let taken = self.padding.min(input.len());
            self.padding -= taken;
            taken
        } else if let Some(&word) = input.first_chunk() {
            self.pending |= (u64::from_le_bytes(word) << 16 >> 16) << self.pending_bits;
            self.pending_bits += 48;
            6
        } else {
            self.pending |= u64::from(input[0]) << self.pending_bits;
            self.pending_bits += 8;
            1
        };
        *input = &input[taken..];
    }

    #[inline]
    fn take_code(&mut self) -> usize {
        let code = self.pending & ((1 << self.width) - 1);
        self.pending >>= self.width;
        self.pending_bits -= self.width;
        self.count = self.count.wrapping_add(1);
        code as usize
    }

    /// Passes over the rest of the group, which ends on a byte boundary.
    #[inline]
    fn change_width(&mut self, width: u32) {
        let padding_bits = self.count.wrapping_neg() % GROUP * self.width;
        let at_hand = padding_bits.min(self.pending_bits);
        self.pending >>= at_hand;
        self.pending_bits -= at_hand;
        self.padding = (padding_bits - at_hand) as usize / 8;
        (self.width, self.count) = (width, 0);
    }
}
