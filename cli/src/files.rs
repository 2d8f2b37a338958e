//! The input, output and threads that `compress` and `decompress` share.

use crate::failure::usage;
use crate::input::{Input, is_standard};
use crate::output::{Existing, Output};
use crate::terminal;
use std::num::NonZero;
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
pub struct FileArgs {
    /// The input, which is never deleted; - is standard input
    #[arg(default_value = "-", hide_default_value = true)]
    file: PathBuf,
    /// The output; - is standard output [default: named after FILE, or standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write to standard output, as `-o -` does
    #[arg(short = 'c', long, conflicts_with = "output")]
    stdout: bool,
    /// Replace an existing file
    #[arg(short, long)]
    pub force: bool,
    /// Frames to code at once; the bytes are the same at any count [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
}

impl FileArgs {
    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().ok();
        self.threads.or_else(cores).map_or(1, NonZero::get)
    }

    /// Whether the output goes to standard output for want of any other place.
    pub fn is_filter(&self) -> bool {
        self.output.is_none() && (self.stdout || is_standard(&self.file))
    }

    /// Opens both ends. `rename` gives the output's name for the input's, if it can.
    pub fn open(
        &self,
        table: Option<&Path>,
        rename: impl FnOnce(&Path) -> Option<PathBuf>,
    ) -> anyhow::Result<(Input, Output)> {
        if table.is_some_and(is_standard) && is_standard(&self.file) {
            return Err(usage(
                "standard input cannot be both the table and the data",
            ));
        }
        let mut input = Input::open(&self.file)?;
        let path = match &self.output {
            Some(path) => path.clone(),
            None if self.is_filter() => "-".into(),
            None => rename(&self.file)
                .filter(|_| self.file.is_file())
                .ok_or_else(|| {
                    let name = terminal::name(&self.file);
                    usage(format!(
                        "{name}: no name for the output follows from this one\n-o gives one"
                    ))
                })?,
        };
        let existing = if self.force {
            Existing::Replace
        } else {
            Existing::Refuse
        };
        let inputs: Vec<&Path> = table.into_iter().chain([&*self.file]).collect();
        let output = Output::create(&path, existing, &inputs)?;
        output.keep_private(input.file());
        // What goes down a pipe often ends on the terminal, where a bar would draw over it.
        if output.is_file() || self.output.as_deref() == Some(Path::new("/dev/null")) {
            input = input.with_progress();
        }
        if self.threads() > 1 {
            input = input.with_read_ahead();
        }
        Ok((input, output))
    }
}
