//! How samples lie in bytes.

/// The most channels in a frame.
pub(crate) const MAX_CHANNELS: usize = 16;

/// Interleaved integer PCM. Samples of one byte are unsigned, as in a WAV file; wider ones are signed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layout {
    /// 1 to [`MAX_CHANNELS`].
    pub(crate) channels: usize,
    /// Bytes in a sample's container: 1 to 8.
    pub(crate) bytes: usize,
    /// High bytes of each container that are zero and no part of the sample; less than `bytes`.
    pub(crate) padding: usize,
    pub(crate) big_endian: bool,
}

impl Layout {
    /// Bytes in a sample frame: one sample of each channel.
    pub(crate) fn frame_bytes(self) -> usize {
        self.channels * self.bytes
    }
}
