//! Seeded audio signals, and WAV files of them.

use fastrand::Rng;
use std::f64::consts::TAU;

/// Samples a second in every signal.
pub const RATE: u32 = 44_100;

/// Interleaved samples from -1 to 1.
#[derive(Debug, Clone)]
pub struct Signal {
    pub channels: usize,
    pub samples: Vec<f64>,
}

impl Signal {
    /// The signal whose sample at each frame and channel is given by `sample`.
    pub fn new(
        frames: usize,
        channels: usize,
        mut sample: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        let samples = (0..frames * channels).map(|n| sample(n / channels, n % channels));
        let samples = samples.collect();
        Self { channels, samples }
    }

    /// Four voices of fading notes with overtones, each placed differently among the channels,
    /// over a hiss at -78 dB.
    pub fn music(frames: usize, channels: usize, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut voice = |note_frames: usize| -> Vec<f64> {
            let mut pitch = 0.0;
            let sample = |frame| {
                let age = (frame % note_frames) as f64;
                if age == 0.0 {
                    pitch = TAU * (110.0 + 700.0 * rng.f64()) / f64::from(RATE);
                }
                let loudness = (age / 200.0).min(1.0) * (1.0 - age / note_frames as f64).powi(2);
                let overtones = [1.0, 2.0, 3.0, 5.0].map(|n| (n * pitch * age).sin() / n);
                loudness * overtones.iter().sum::<f64>()
            };
            (0..frames).map(sample).collect()
        };
        let voices = [5_000, 7_300, 11_000, 17_000].map(&mut voice);
        let gains: Vec<[f64; 4]> = (0..channels)
            .map(|_| [(); 4].map(|()| 0.02 + 0.1 * rng.f64()))
            .collect();
        Self::new(frames, channels, |frame, channel| {
            let parts = voices.iter().zip(gains[channel]);
            let mix: f64 = parts.map(|(voice, gain)| gain * voice[frame]).sum();
            mix + (rng.f64() - rng.f64()) / 3_000.0
        })
    }

    /// A square wave between the two extreme samples, in opposite phase on neighbouring channels.
    pub fn square(frames: usize, channels: usize, half_period: usize) -> Self {
        Self::new(frames, channels, |frame, channel| {
            [1.0, -1.0][(frame / half_period + channel) % 2]
        })
    }

    /// Signed little-endian PCM of 8 to 64 bits, clipped at full scale.
    pub fn pcm(&self, bits: usize) -> Vec<u8> {
        let scale = 1i128 << (bits - 1);
        let bytes = |sample: &f64| {
            let value = ((sample * scale as f64).round() as i128).clamp(-scale, scale - 1);
            value.to_le_bytes().into_iter().take(bits / 8)
        };
        self.samples.iter().flat_map(bytes).collect()
    }

    /// A plain WAV file with a header of 44 bytes.
    pub fn wav(&self, bits: usize) -> Vec<u8> {
        let mut pcm = self.pcm(bits);
        if bits == 8 {
            pcm.iter_mut().for_each(|sample| *sample ^= 0x80);
        }
        let format = format_body(1, self.channels, bits / 8, bits);
        riff(&[chunk(b"fmt ", &format), chunk(b"data", &pcm)])
    }
}

/// The 16 bytes of a `fmt ` chunk for samples of `bits` in containers of `bytes`.
pub fn format_body(tag: u16, channels: usize, bytes: usize, bits: usize) -> Vec<u8> {
    let align = (channels * bytes) as u16;
    let fields: [&[u8]; 6] = [
        &tag.to_le_bytes(),
        &(channels as u16).to_le_bytes(),
        &RATE.to_le_bytes(),
        &(RATE * u32::from(align)).to_le_bytes(),
        &align.to_le_bytes(),
        &(bits as u16).to_le_bytes(),
    ];
    fields.concat()
}

/// A RIFF chunk, with a pad byte of zero if it needs one.
pub fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let size = (body.len() as u32).to_le_bytes();
    [name, &size, body, &[0][..body.len() % 2]].concat()
}

/// The WAV file of these chunks.
pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}
