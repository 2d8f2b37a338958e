//! `fanocore compress`.

use crate::core_args::{CoreArgs, FileFormat, one_of};
use crate::failure::usage;
use crate::files::FileArgs;
use anyhow::{Context, anyhow};
use fanocore::methods::lzw::Width;
use fanocore::stream::{Compressor, Reader};
use fanocore::{Coding, CoreKind, Encoding, Error, FrameOptions, Method};
use std::io::{self, BufRead, Write};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  fanocore compress notes.txt                  writes notes.txt.fano
  fanocore compress -m best -o small.fano log
  fanocore compress --format gzip < log > log.gz
  fanocore compress --table t.json --or-bits -o out.fano sample

With --table or --dynamic the output is exactly what the compressor core emits, and with --bits
or --channels what the audio-compressor core emits for raw PCM.")]
pub struct Args {
    /// The software method; auto is audio for PCM WAV, else huffman
    #[arg(short, long, default_value = "auto", value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    /// The widest LZW code, 9 to 16 [default: 16]
    #[arg(long, value_name = "N")]
    lzw_bits: Option<u8>,
    #[command(flatten)]
    files: FileArgs,
    #[command(flatten)]
    core: CoreArgs,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let compressor = Compressor::new(args.encoding()?).map_err(usage)?;
    let suffix = match args.core.format {
        FileFormat::Fano => ".fano",
        FileFormat::Gzip => ".gz",
        FileFormat::Z => ".Z",
    };
    let (input, mut output) = args.files.open(args.core.table.as_deref(), |file| {
        let mut name = file.as_os_str().to_owned();
        name.push(suffix);
        Some(name.into())
    })?;
    if args.files.is_filter() && output.is_terminal() && !args.files.force {
        return Err(usage(
            "compressed data is not written to a terminal\n-o names a file, and -f forces it",
        ));
    }
    let name = input.name().to_owned();
    let mut reader = Reader::new(input, compressor.threads(args.files.threads()));
    loop {
        let bytes = reader
            .fill_buf()
            .map_err(with_advice)
            .with_context(|| name.clone())?;
        if bytes.is_empty() {
            return output.finish();
        }
        let count = bytes.len();
        output
            .write_all(bytes)
            .with_context(|| output.name().to_owned())?;
        reader.consume(count);
    }
}

fn with_advice(error: io::Error) -> anyhow::Error {
    match error.downcast::<Error>() {
        Ok(fault) if matches!(fault.cause(), Error::NoCode(_)) => {
            anyhow!("{fault}\na table trained without --exact has a code for every byte")
        }
        Ok(fault) => fault.into(),
        Err(error) => error.into(),
    }
}

impl Args {
    fn encoding(&self) -> anyhow::Result<Encoding> {
        let (core, method) = (&self.core, self.method()?);
        if core.bits.is_some() || core.channels.is_some() {
            self.refuse_unless(method == Method::Auto, "--bits or --channels")?;
            return Ok(core.core(CoreKind::AudioCompressor)?.into());
        }
        let coding = match method {
            Method::Auto => Some(core.dynamic.unwrap_or_default()),
            Method::Huffman => Some(Coding::Huffman),
            Method::ShannonFano => Some(Coding::ShannonFano),
            _ => None,
        };
        if core.table.is_some() || core.dynamic.is_some() {
            let agrees = coding.is_some() && (core.dynamic.is_none() || core.dynamic == coding);
            self.refuse_unless(agrees, "this --table or --dynamic")?;
            return Ok(core.core(CoreKind::Compressor)?.into());
        }
        self.refuse_hardware_options()?;
        match (core.format, method) {
            (FileFormat::Fano, _) => {
                let mut options = FrameOptions::default();
                (options.method, options.or_bits, options.block) =
                    (method, core.or_bits, core.block);
                Ok(options.into())
            }
            (FileFormat::Gzip, _) => {
                self.refuse_unless(
                    coding.is_some(),
                    "--format gzip, which is huffman or shannon-fano",
                )?;
                // The core's largest block, since each costs a table of about 140 bytes.
                let block = core.block.or(Some(32 << 10));
                let per_block = CoreArgs {
                    dynamic: coding,
                    block,
                    ..core.clone()
                };
                Ok(per_block.core(CoreKind::Compressor)?.into())
            }
            (FileFormat::Z, _) if core.or_bits || core.block.is_some() => Err(usage(
                "--or-bits and --block cannot go with --format z, which has no frames",
            )),
            (FileFormat::Z, Method::Lzw(width)) => Ok(Encoding::Z(width)),
            (FileFormat::Z, _) => Err(self.refusal("--format z, which is lzw")),
        }
    }

    fn method(&self) -> anyhow::Result<Method> {
        let is_lzw = match self.method {
            Method::Auto => self.core.format == FileFormat::Z,
            method => matches!(method, Method::Lzw(_)),
        };
        match (is_lzw, self.lzw_bits) {
            (true, Some(bits)) => Width::new(bits).map(Method::Lzw).map_err(usage),
            (true, None) => Ok(Method::Lzw(Width::MAX)),
            (false, Some(_)) => Err(usage("--lzw-bits needs -m lzw")),
            (false, None) => Ok(self.method),
        }
    }

    fn refuse_hardware_options(&self) -> anyhow::Result<()> {
        let given = [
            (self.core.fingerprint, "--fingerprint needs --table"),
            (self.core.table_port, "--table-port needs --table"),
            (self.core.lanes != 1, "--lanes needs --table or --dynamic"),
            (
                self.core.output_bytes.is_some(),
                "--output-bytes needs --table or --dynamic",
            ),
        ];
        given
            .into_iter()
            .find(|&(given, _)| given)
            .map_or(Ok(()), |(_, reason)| Err(usage(reason)))
    }

    fn refuse_unless(&self, suits: bool, option: &str) -> anyhow::Result<()> {
        if suits {
            Ok(())
        } else {
            Err(self.refusal(option))
        }
    }

    fn refusal(&self, option: &str) -> anyhow::Error {
        match self.method {
            Method::Auto => usage("no core writes --format z; `compress -m lzw` does"),
            method => usage(format!("-m {} cannot go with {option}", method.name())),
        }
    }
}
