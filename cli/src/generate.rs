//! `fanocore generate`.

use crate::core_args::{self, CoreArgs};
use crate::failure::usage;
use crate::{input, output};
use fanocore::{Core, CoreKind};
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example:
  fanocore generate compressor --table t.json --or-bits -o core.v
  fanocore generate decompressor --name unpack --fusesoc -o unpack.v")]
pub struct Args {
    /// The core to write
    #[arg(value_parser = core_args::kind())]
    core: CoreKind,
    /// The Verilog file, or - for standard output
    #[arg(short, long, value_name = "OUT.v")]
    output: PathBuf,
    /// The module's name [default: fanocore_CORE]
    #[arg(long, value_name = "MODULE")]
    name: Option<String>,
    /// Also write a FuseSoC description, OUT.core
    #[arg(long)]
    fusesoc: bool,
    #[command(flatten)]
    options: CoreArgs,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let core = args.options.core(args.core)?;
    let name = (args.name).unwrap_or_else(|| fanocore_hdl::default_name(&core));
    let verilog = fanocore_hdl::verilog(&core, &name)?;
    let description = args.fusesoc.then(|| fusesoc(&core, &name, &args.output));
    let description = description.transpose()?;

    let mut inputs = Vec::from_iter(args.options.table.as_deref());
    output::write(&args.output, verilog.as_bytes(), &inputs)?;
    inputs.push(&args.output);
    description.map_or(Ok(()), |text| {
        let path = args.output.with_extension("core");
        output::write(&path, text.as_bytes(), &inputs)
    })
}

fn fusesoc(core: &Core, name: &str, verilog: &Path) -> anyhow::Result<String> {
    // FuseSoC reads a file name as an expression and pastes it into makefiles.
    let plain = |c: char| c.is_ascii_alphanumeric() || "_-.".contains(c);
    let file = verilog.file_name().and_then(|file| file.to_str());
    let Some(file) = file.filter(|file| file.chars().all(plain) && !input::is_standard(verilog))
    else {
        return Err(usage(
            "--fusesoc needs -o to name a file in ASCII letters, digits, '_', '-' and '.'",
        ));
    };
    let (kind, version) = (core.kind().name(), env!("CARGO_PKG_VERSION"));
    Ok(format!(
        r#"CAPI=2:
name: "fanocore:cores:{name}:{version}"
description: "The fanocore {kind} core, with AXI4-Stream ports"

filesets:
  rtl:
    files: ["{file}"]
    file_type: verilogSource-2005

targets:
  default:
    filesets: [rtl]
  lint:
    filesets: [rtl]
    toplevel: "{name}"
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [-Wall]
"#
    ))
}
