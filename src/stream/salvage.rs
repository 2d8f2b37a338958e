//! Where to look for the next frame after damage, and how hard.

use crate::frame::layout::{HEADER_BYTES, TYPE_RAW};
use crate::frame::{Header, SIGNATURE, TRAILER_BYTES, find_signature};

/// How many bytes to pass over to reach a possible frame, and whether one was found. If not, the
/// last few bytes are kept, since a frame may start in them.
pub(super) fn search(input: &[u8]) -> (usize, bool) {
    match find_signature(input, 0) {
        Some(start) => (start, true),
        None => (input.len().saturating_sub(SIGNATURE.len() - 1), false),
    }
}

/// Keeps the time spent on false starts linear in the input.
///
/// Each false start can claim megabytes that other false starts claim too. So once there have been
/// more than a real link would cause, a frame may reach no further than the next signature. That
/// still recovers every intact frame that has no signature inside it.
#[derive(Debug, Default)]
pub(super) struct Patience {
    failures: u64,
}

impl Patience {
    /// Failures while patience is spent cost little, so they need not be earned back.
    pub(super) fn count_failure(&mut self, offset: u64) {
        self.failures += u64::from(!self.is_spent(offset));
    }

    pub(super) fn is_spent(&self, offset: u64) -> bool {
        self.failures > 64 + offset / 65536
    }
}

/// Where to search from after the damaged frame `number`, which opens `input` and took `claimed`
/// bytes of it. `None` asks for more input.
///
/// Hardware cannot mask a raw frame, so one that holds a `.fano` file holds frames that look
/// intact. If the outer file is seen to go on where it should, they are passed over.
pub(super) fn resume_from(input: &[u8], end: bool, number: u64, claimed: usize) -> Option<usize> {
    /// How many dropped bytes the outer frame is still recognised with.
    const SLACK: usize = 256;

    let is_raw = Header::read(&mut { input }).is_ok_and(|header| header.frame_type == TYPE_RAW);
    if !is_raw || claimed < HEADER_BYTES + TRAILER_BYTES {
        return Some(1);
    }
    if input.len() < claimed + HEADER_BYTES && !end {
        return None;
    }
    let opens = |start: usize, number: u64| {
        Header::read(&mut &input[start..]).is_ok_and(|header| header.is_of(number))
    };
    if claimed == input.len() || (input[claimed - TRAILER_BYTES] == 1 && opens(claimed, 0)) {
        return Some(claimed);
    }
    let mut near = (1..=claimed).rev().take(SLACK);
    Some(near.find(|&start| opens(start, number + 1)).unwrap_or(1))
}
