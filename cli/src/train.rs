//! `fanocore train`.

use crate::input::Input;
use crate::{core_args, output};
use anyhow::Context;
use fanocore::{Coding, Histogram, Table, TrainOptions};
use std::io::Read;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[arg(short, long, default_value = "huffman", value_parser = core_args::coding())]
    method: Coding,
    #[arg(long, default_value_t = 15)]
    max_length: u8,
    #[arg(long)]
    exact: bool,
    #[arg(short, long)]
    output: PathBuf,
    samples: Vec<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let mut histogram = Histogram::default();
    for path in &args.samples {
        let (mut input, mut bytes) = (Input::open(path)?.with_progress(), Vec::new());
        input
            .read_to_end(&mut bytes)
            .context(input.name().to_owned())?;
        histogram.add(&bytes);
    }
    let mut options = TrainOptions::default();
    (options.coding, options.max_length, options.exact) =
        (args.method, args.max_length, args.exact);
    let table = Table::from_histogram(&histogram, &options)?;
    output::write(&args.output, table.to_json().as_bytes(), &[])
}
