//! `fanocore decompress`.

use crate::files::FileArgs;
use crate::input::{self, Input};
use crate::output::Output;
use crate::terminal;
use anyhow::{Context, anyhow, bail, ensure};
use fanocore::stream::{Decompressor, Reader};
use fanocore::{Error, Pcm};
use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  fanocore decompress notes.txt.fano           writes notes.txt
  fanocore decompress --table t.json < /dev/ttyUSB0 | tee capture
  fanocore decompress --salvage -o rescued capture.fano
  fanocore decompress --wav --rate 48000 -o take.wav take.fano")]
pub struct Args {
    /// The table, for frames that carry only its fingerprint
    #[arg(long, value_name = "TABLE.json")]
    table: Option<PathBuf>,
    /// Recover every intact frame of a damaged file, list what is lost, and exit 1 if anything is
    #[arg(long)]
    salvage: bool,
    /// Write the audio-compressor core's samples as a WAV file
    #[arg(long)]
    wav: bool,
    /// Samples a second in each channel, which the stream does not record
    #[arg(long, value_name = "HZ", default_value_t = 44_100, requires = "wav", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    rate: u32,
    #[command(flatten)]
    files: FileArgs,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let table = args.table.as_deref().map(input::table).transpose()?;
    let mut decompressor = Decompressor::new(table.as_ref()).threads(args.files.threads());
    if args.salvage {
        decompressor = decompressor.salvage();
    }
    let (input, output) = args
        .files
        .open(args.table.as_deref(), |file| args.output_name(file))?;
    let (name, progress) = (input.name().to_owned(), input.progress());
    let mut job = Job {
        reader: Reader::new(input, decompressor),
        output,
        name,
        wav_rate: args.wav.then_some(args.rate),
        wav: None,
        written: 0,
    };
    let mut losses = 0;
    while let Some(fault) = job.copy()? {
        let Error::Lost { .. } = fault else {
            bail!("{}: {fault}{}", job.name, advice(&fault));
        };
        losses += 1;
        progress.suspend(|| {
            terminal::note(format!(
                "{}: {fault}; the gap is at byte {} of the output",
                job.name, job.written
            ))
        });
    }
    let (name, written) = (job.name.clone(), job.written);
    ensure!(
        losses == 0 || written > 0,
        "{name}: nothing could be recovered"
    );
    job.finish()?;
    let places = if losses == 1 { "place" } else { "places" };
    ensure!(
        losses == 0,
        "{name}: damaged in {losses} {places}; {written} bytes were recovered"
    );
    Ok(())
}

impl Args {
    fn output_name(&self, file: &Path) -> Option<PathBuf> {
        let plain = match file.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "fano" | "gz" | "z" => file.with_extension(""),
            "tgz" | "taz" => file.with_extension("tar"),
            _ => return None,
        };
        Some(if self.wav {
            plain.with_extension("wav")
        } else {
            plain
        })
    }
}

fn advice(fault: &Error) -> &'static str {
    match (fault, fault.cause()) {
        (_, Error::Table(_)) => "\n--table names the table file",
        (Error::At { offset: 0, .. }, Error::Corrupt(cause)) if cause.starts_with("bad magic") => {
            "\nit is not gzip or .Z either; --salvage looks for frames further on"
        }
        (Error::At { offset: 0, .. }, Error::Truncated) => "",
        (Error::At { frame: Some(_), .. }, _) => "\n--salvage recovers the other frames",
        _ => "\n--salvage keeps what comes before, unchecked",
    }
}

struct Job {
    reader: Reader<Input, Decompressor>,
    output: Output,
    /// The input's name.
    name: String,
    wav_rate: Option<u32>,
    /// The samples that the WAV header has announced.
    wav: Option<Pcm>,
    written: u64,
}

impl Job {
    /// Copies up to the end, or up to a fault in the data, which it returns.
    fn copy(&mut self) -> anyhow::Result<Option<Error>> {
        loop {
            let count = match self.reader.fill_buf() {
                Ok(bytes) => bytes.len(),
                Err(error) => return error.downcast().map(Some).context(self.name.clone()),
            };
            if count == 0 {
                return Ok(None);
            }
            self.announce_samples()?;
            let written = self.output.write_all(self.reader.fill_buf()?);
            written.with_context(|| self.output.name().to_owned())?;
            self.reader.consume(count);
            self.written += count as u64;
        }
    }

    /// With `--wav`, writes the header before the first samples, and checks that the rest fit it.
    fn announce_samples(&mut self) -> anyhow::Result<()> {
        let Some(rate) = self.wav_rate else {
            return Ok(());
        };
        let pcm = self.reader.codec().pcm().ok_or_else(|| {
            anyhow!("{}: --wav needs the audio-compressor core's frames, all of one layout\na compressed WAV file comes back whole without --wav", self.name)
        })?;
        if self.wav.replace(pcm).is_none() {
            self.output
                .write_all(&pcm.wav_header(rate, None))
                .context(self.output.name().to_owned())?;
        }
        Ok(())
    }

    fn finish(mut self) -> anyhow::Result<()> {
        self.announce_samples()?;
        if let (Some(pcm), Some(rate)) = (self.wav, self.wav_rate) {
            let header = pcm.wav_header(rate, Some(self.written));
            let padded = self.output.rewrite_start(&header).and_then(|has_length| {
                let padding = usize::from(has_length && self.written % 2 == 1);
                self.output.write_all(&[0][..padding])
            });
            padded.context(self.output.name().to_owned())?;
        }
        self.output.finish()
    }
}
