//! The two files through which Rust and `harness/driver.cpp` talk.
//!
//! Both are little-endian 64-bit words; a list is its length and then its items.

use crate::{Answer, Error, Run, Stimulus};

/// Stands for no clock at all.
const NEVER: u64 = u64::MAX;

/// The seed, then a list of phases, each of which starts with a reset.
pub(crate) fn encode(stimulus: &Stimulus) -> Result<Vec<u8>, Error> {
    let phases = std::iter::successors(Some((stimulus, NEVER)), |(later, _)| {
        (later.before_reset.as_ref()).map(|(earlier, clocks)| (&**earlier, *clocks))
    });
    let phases: Vec<_> = phases.collect();
    let mut job = Vec::new();
    put_words(&mut job, &[stimulus.seed, phases.len() as u64]);
    for (phase, limit) in phases.into_iter().rev() {
        if phase.input_stall.max(phase.output_stall) >= 100 {
            return Err(Error::Stimulus("a stall percentage must be below 100"));
        }
        let (image, table_at) = phase.table.clone().unzip();
        let settings = [
            phase.bursts.into(),
            phase.input_stall.into(),
            phase.empty_last_beat.into(),
            phase.output_stall.into(),
            phase.sink_waits.into(),
            phase.lockstep.into(),
            table_at.unwrap_or(NEVER),
            limit,
        ];
        put_words(&mut job, &settings);
        for packets in [&phase.packets[..], image.as_slice()] {
            put_words(&mut job, &[packets.len() as u64]);
            for packet in packets {
                put_words(&mut job, &[packet.len() as u64]);
                job.extend(packet);
            }
        }
    }
    Ok(job)
}

fn put_words(job: &mut Vec<u8>, words: &[u64]) {
    job.extend(words.iter().flat_map(|word| word.to_le_bytes()));
}

/// A fault's text and its clock; or an empty text, and the last phase's results.
/// `printed` is what the design said. None if the file is cut short.
pub(crate) fn decode(result: &[u8], printed: &str) -> Option<Result<Run, Error>> {
    let mut reader = Reader(result);
    let fault = String::from_utf8_lossy(reader.list(1)?);
    if !fault.is_empty() {
        let (clock, cause) = (reader.word()?, format!("{fault}{printed}"));
        return Some(Err(Error::Protocol { clock, cause }));
    }
    let happened = |clock: u64| (clock != NEVER).then_some(clock);
    Some(Ok(Run {
        beat_bytes: reader.word()? as usize,
        error_at: happened(reader.word()?),
        table_at: happened(reader.word()?),
        answers: (0..reader.word()?)
            .map(|_| reader.answer())
            .collect::<Option<_>>()?,
    }))
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn word(&mut self) -> Option<u64> {
        let word = self.0.split_off(..8)?;
        Some(u64::from_le_bytes(word.try_into().ok()?))
    }

    fn list(&mut self, item_bytes: usize) -> Option<&'a [u8]> {
        let length = usize::try_from(self.word()?).ok()?;
        self.0.split_off(..length.checked_mul(item_bytes)?)
    }

    fn answer(&mut self) -> Option<Answer> {
        let (offered, first_taken, last_taken) = (self.word()?, self.word()?, self.word()?);
        let bytes = self.list(1)?.to_vec();
        let (clocks, _) = self.list(8)?.as_chunks();
        Some(Answer {
            bytes,
            offered,
            first_taken,
            last_taken,
            beats: clocks.iter().copied().map(u64::from_le_bytes).collect(),
        })
    }
}
