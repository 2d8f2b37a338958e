//! `make mutate`: do the tests notice a fault in a core?
//!
//! The project's own tests run as they are, but with a mutant in place of the core; see
//! `tests/suite/mutant.rs`. Arguments: the names of the cores to mutate, by default all, and a seed.

mod mutants;

use fanocore_flow::Scratch;
use mutants::Mutant;
use std::error::Error;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, thread};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// For each core, unless `FANOCORE_MUTANT_COUNT` asks for another number.
const MUTANTS: usize = 120;
/// The percentage that must be caught of those not known to be equivalent.
const FLOOR: usize = 95;
const REASONS: &str = include_str!("equivalent.txt");

/// A core to mutate.
#[derive(Clone, Copy)]
struct Target {
    /// The name of its test file.
    file: &'static str,
    /// The test that runs the stream suite on it.
    suite: &'static str,
    /// The start of the names of other tests that may use it.
    others: &'static str,
}

const fn target(file: &'static str, suite: &'static str, others: &'static str) -> Target {
    Target {
        file,
        suite,
        others,
    }
}

const TARGETS: [Target; 4] = [
    target("compressor", "or_bits", "or_bits"),
    target("decompressor", "streams", ""),
    target("inflate", "streams", ""),
    target("lz77", "zlib_with_two_ways", "zlib"),
];

/// A test program, and the folder in which it looks for mutants.
struct Tests {
    program: PathBuf,
    folder: Scratch,
}

impl Tests {
    fn build(file: &str) -> Result<Self> {
        let built = Command::new(env!("CARGO"))
            .args("test -q -p fanocore-sim --no-run --message-format=json --test".split(' '))
            .arg(file)
            .stderr(Stdio::inherit())
            .output()?;
        let program = String::from_utf8(built.stdout)?.lines().find_map(|line| {
            let message: serde_json::Value = serde_json::from_str(line).ok()?;
            Some(message["executable"].as_str()?.into())
        });
        Ok(Self {
            program: program.ok_or("the tests do not compile")?,
            folder: Scratch::new()?,
        })
    }

    fn names(&self) -> Result<Vec<String>> {
        let list = Command::new(&self.program).arg("--list").output()?.stdout;
        let list = String::from_utf8(list)?;
        let names = list.lines().filter_map(|line| line.strip_suffix(": test"));
        Ok(names.map(String::from).collect())
    }

    fn passes(&self, test: &str, mutant: usize) -> Result<bool> {
        let output = Command::new(&self.program)
            .args(["--exact", test])
            .env("FANOCORE_MUTANTS", self.folder.path("."))
            .env("FANOCORE_MUTANT", mutant.to_string())
            .env("RUST_BACKTRACE", "0")
            // So that the result is the same on every machine.
            .env_remove("FANOCORE_CORPUS")
            .output()?;
        if mutant == 0 && !output.status.success() {
            let printed = String::from_utf8_lossy(&output.stdout);
            return Err(format!("{test} fails with no mutant:\n{printed}").into());
        }
        Ok(output.status.success())
    }

    /// Checks that the test passes with every mutant off, and says if it runs their design.
    fn uses_mutants(&self, test: &str) -> Result<bool> {
        self.passes(test, 0)?;
        Ok(fs::remove_file(self.folder.path("used")).is_ok())
    }
}

enum Fate {
    Caught(String),
    Proved,
    Argued(&'static str),
    Missed,
}

fn reason(name: &str) -> Option<&'static str> {
    (REASONS.lines()).find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
}

/// The tests that run one core's mutants.
struct Trial {
    tests: Tests,
    suite: &'static str,
    /// The one that last caught a mutant is first, as it is likely to catch the next.
    others: Mutex<Vec<String>>,
}

impl Trial {
    fn judge(&self, mutant: &Mutant) -> Result<Fate> {
        if !self.tests.passes(self.suite, mutant.number)? {
            return Ok(Fate::Caught(self.suite.into()));
        }
        if mutant.is_equivalent(&self.tests.folder)? {
            return Ok(Fate::Proved);
        }
        let others = self.others.lock().unwrap().clone();
        for test in others {
            if !self.tests.passes(&test, mutant.number)? {
                (self.others.lock().unwrap()).sort_by_key(|other| *other != test);
                return Ok(Fate::Caught(test));
            }
        }
        Ok(reason(&mutant.name).map_or(Fate::Missed, Fate::Argued))
    }

    /// Judges the mutants on every processor, and prints each fate as it is known.
    fn judge_all(&self, core: &str, mutants: &[Mutant]) -> Result<Vec<Fate>> {
        let next = AtomicUsize::new(0);
        let work = || {
            let mut fates = Vec::new();
            while let Some(mutant) = mutants.get(next.fetch_add(1, Ordering::Relaxed)) {
                let fate = self.judge(mutant)?;
                let words = match &fate {
                    Fate::Caught(test) => format!("caught by {test}"),
                    Fate::Proved => "equivalent, by proof".into(),
                    Fate::Argued(reason) => format!("equivalent, since {reason}"),
                    Fate::Missed => "MISSED".into(),
                };
                println!("{core} {:3}  {}: {words}", mutant.number, mutant.name);
                fates.push(fate);
            }
            Ok(fates)
        };
        let threads = thread::available_parallelism()?.get();
        let fates: Result<Vec<_>> = thread::scope(|scope| {
            let workers = Vec::from_iter((0..threads).map(|_| scope.spawn(work)));
            workers.into_iter().map(|one| one.join().unwrap()).collect()
        });
        Ok(fates?.into_iter().flatten().collect())
    }
}

/// Whether the core reaches the floor.
fn mutate(target: Target, total: usize, seed: u32) -> Result<bool> {
    let (core, suite) = (target.file, target.suite);
    let tests = Tests::build(core)?;
    tests.passes(suite, 0)?;
    let mutants = mutants::make(&tests.folder, total, seed)?;
    let mut others = Vec::new();
    for name in tests.names()? {
        if name.starts_with(target.others) && tests.uses_mutants(&name)? && name != suite {
            others.push(name);
        }
    }
    let trial = Trial {
        tests,
        suite,
        others: Mutex::new(others),
    };

    let (mut caught, mut proved, mut argued, mut missed) = (0, 0, 0, 0);
    for fate in trial.judge_all(core, &mutants)? {
        match fate {
            Fate::Caught(_) => caught += 1,
            Fate::Proved => proved += 1,
            Fate::Argued(_) => argued += 1,
            Fate::Missed => missed += 1,
        }
    }
    let rate = 100.0 * caught as f64 / (caught + missed) as f64;
    println!(
        "{core}: of {total} mutants {proved} are equivalent by proof and {argued} by a stated \
         reason; {caught} are caught and {missed} missed: {rate:.1}%"
    );
    Ok(100 * caught >= FLOOR * (caught + missed))
}

fn run() -> Result<bool> {
    let (mut targets, mut seed) = (Vec::new(), 1);
    // Cargo adds `--bench`.
    for word in env::args().skip(1).filter(|word| word != "--bench") {
        match TARGETS.iter().find(|target| target.file == word) {
            Some(&target) => targets.push(target),
            None => seed = (word.parse()).map_err(|_| format!("{word} is no core and no seed"))?,
        }
    }
    if targets.is_empty() {
        targets.extend(TARGETS);
    }
    let total = match env::var("FANOCORE_MUTANT_COUNT") {
        Ok(text) => text
            .parse::<NonZeroUsize>()
            .map_err(|_| format!("FANOCORE_MUTANT_COUNT is {text}, which is no count"))?
            .get(),
        Err(_) => MUTANTS,
    };
    (targets.into_iter()).try_fold(true, |all, target| Ok(mutate(target, total, seed)? && all))
}

fn main() -> ExitCode {
    match run() {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => eprintln!("error: fewer than {FLOOR}% were caught"),
        Err(cause) => eprintln!("error: {cause}"),
    }
    ExitCode::FAILURE
}
