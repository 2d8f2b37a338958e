//! Yosys's mutants of one design: all in one module, and each alone for a proof of equivalence.

use crate::Result;
use fanocore_flow::{Scratch, Tool};

/// A RAM's ports become the module's, so a proof compares what two designs do to their RAMs.
/// Their order varies, so they are written with their names.
const WRITE_GATES: &str = "memory_collect; expose -evert t:$mem_v2; dffunmap; techmap; \
    setundef -zero -undriven -init; aigmap; opt_clean; write_aiger -zinit -symbols";

pub struct Mutant {
    /// The value of `FANOCORE_MUTANT` that turns it on.
    pub number: usize,
    /// The signal whose logic it changes, and how.
    pub name: String,
    command: String,
}

fn yosys(folder: &Scratch, script: &str) -> Result<()> {
    folder.write("script.ys", script)?;
    Ok(folder.run(Tool::YOSYS, ["-q", "script.ys"]).map(drop)?)
}

fn write_gates(folder: &Scratch, command: &str, file: &str) -> Result<()> {
    let script = format!("read_rtlil original.il\n{command}\n{WRITE_GATES} {file}");
    yosys(folder, &script)
}

fn text(folder: &Scratch, name: &str) -> Result<String> {
    Ok(String::from_utf8(folder.read(name)?)?)
}

/// Turns `original.v` into `mutants.v`, where the environment picks one of `count` or, by 0, none.
pub fn make(folder: &Scratch, count: usize, seed: u32) -> Result<Vec<Mutant>> {
    let candidates = 2 * count;
    // As in synthesis, what `proc` puts before a write port and a ROM's constant columns are dropped.
    yosys(
        folder,
        &format!(
            "read_verilog original.v; hierarchy -auto-top; proc; flatten; delete t:$scopeinfo; \
             opt -mux_undef; opt_mem; opt; wreduce; opt_clean; write_rtlil original.il; \
             mutate -list {candidates} -seed {seed} -o list t:* t:$mem* %d w:*"
        ),
    )?;
    write_gates(folder, "", "original.aig")?;
    let (list, source) = (text(folder, "list")?, text(folder, "original.v")?);
    // A switch in a clock would change the design even when off.
    let commands: Vec<_> = list.lines().filter(|l| !l.contains("-port CLK")).collect();
    // Yosys lists by more than one rule in turn, so a prefix would not be a fair sample.
    let mutants: Vec<_> = (0..count)
        .map(|index| commands[index * commands.len() / count])
        .zip(1..)
        .map(|(command, number)| Mutant {
            number,
            name: name(command, &source),
            command: command.into(),
        })
        .collect();

    let mut script = "read_rtlil original.il\n".to_owned();
    for Mutant {
        number, command, ..
    } in &mutants
    {
        script += &format!("{command} -ctrl mutant 16 {number}\n");
    }
    yosys(
        folder,
        &(script + "delete -port w:mutant; write_verilog -noattr switched.v"),
    )?;
    let switch = r#"reg [15:0] mutant = $c16("atoi(getenv(\"FANOCORE_MUTANT\"))");"#;
    let verilog = text(folder, "switched.v")?.replace("wire [15:0] mutant;", switch);
    folder.write("mutants.v", verilog)?;
    Ok(mutants)
}

/// Such as `const0 and.A[3] in fifo.has_room`, where `fifo` is a module.
fn name(command: &str, source: &str) -> String {
    let option = |name: &str| {
        let mut words = command.split(' ').skip_while(|word| *word != name);
        words.nth(1).unwrap_or_default()
    };
    let digits = |text: &str| text.split(['.', '$']).next()?.parse::<usize>().ok();
    let mut lines = (command.split("original.v:").skip(1)).filter_map(digits);
    let signal = lines.find_map(|line| assigned(source, line));
    let signal = signal.as_deref().unwrap_or(option("-wire"));
    // Such as `$flatten\fifo.$and$original.v:12$3`.
    let cell = option("-cell").rsplit(".$").next().unwrap_or_default();
    let cell = cell
        .trim_start_matches('$')
        .split('$')
        .next()
        .unwrap_or_default();
    let cell = if cell == "auto" { "cell" } else { cell };
    let (mode, port, bit) = (option("-mode"), option("-port"), option("-portbit"));
    format!("{mode} {cell}.{port}[{bit}] in {signal}")
}

/// The module, and the signal in it, that the statement on this line assigns.
fn assigned(source: &str, line: usize) -> Option<String> {
    let lines = Vec::from_iter(source.lines());
    let before = lines.get(..line.checked_sub(1)?)?;
    let module = before
        .iter()
        .rev()
        .find_map(|l| l.strip_prefix("module "))?;
    let module = module.trim_end_matches(" (").rsplit("__").next()?;
    let start = before.iter().rposition(|l| l.ends_with(';'))? + 1;
    let code = lines[start..]
        .iter()
        .filter(|l| !l.trim().starts_with("//"));
    let words = code.flat_map(|line| line.split_whitespace());
    let words = Vec::from_iter(words.take_while(|word| !word.ends_with(';')));
    let target = words
        .windows(2)
        .find(|pair| ["=", "<="].contains(&pair[1]))?;
    Some(format!("{module}.{}", target[0]))
}

impl Mutant {
    /// Whether ABC proves, in a few seconds, that from an all-zero power-up no input ever makes a
    /// port of the design, or of one of its RAMs, differ from the original's.
    pub fn is_equivalent(&self, folder: &Scratch) -> Result<bool> {
        let own = Scratch::new()?;
        for file in ["original.il", "original.aig"] {
            own.write(file, folder.read(file)?)?;
        }
        write_gates(&own, &self.command, "mutant.aig")?;
        let script = "miter original.aig mutant.aig; scleanup; scorr -F 2; pdr -T 4";
        Ok(own
            .run(Tool::ABC, ["-c", script])?
            .contains("Property proved"))
    }
}
