//! `fanocore completions`.

use crate::{Cli, terminal};
use clap::CommandFactory;
use clap_complete::Shell;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example:
  fanocore completions bash > ~/.local/share/bash-completion/completions/fanocore")]
pub struct Args {
    shell: Shell,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    // Into memory first, because the generator panics when a write fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "fanocore", &mut script);
    terminal::print(String::from_utf8_lossy(&script))
}
